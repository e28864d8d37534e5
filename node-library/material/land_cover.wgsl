// Shows an image from afar, and the materials of its land cover up close, joined by colour transfer (Kuenlin 2018,
// §10.3 to 10.7).

// Tap 0 is a material, and tap 1 its mean. Neither is needed from afar, or where it has no weight.
fn tap_of(s: Sample, tap: i32, pixel: f32) -> Sample {
    return blurred_to(s, f32(tap) * pixel);
}

fn taps_for(s: Sample, pixel: f32, weight: f32) -> i32 {
    return select(0, 2, weight > 0.02 && s.footprint < pixel);
}

fn rock_at(s: Sample, tap: i32, pixel: f32) -> Sample {
    return tap_of(s, tap, pixel);
}

fn rock_count(s: Sample, pixel: f32, rock_weight: f32) -> i32 {
    return taps_for(s, pixel, rock_weight);
}

fn soil_at(s: Sample, tap: i32, pixel: f32) -> Sample {
    return tap_of(s, tap, pixel);
}

fn soil_count(s: Sample, pixel: f32, soil_weight: f32) -> i32 {
    return taps_for(s, pixel, soil_weight);
}

fn grass_at(s: Sample, tap: i32, pixel: f32) -> Sample {
    return tap_of(s, tap, pixel);
}

fn grass_count(s: Sample, pixel: f32, grass_weight: f32) -> i32 {
    return taps_for(s, pixel, grass_weight);
}

fn forest_at(s: Sample, tap: i32, pixel: f32) -> Sample {
    return tap_of(s, tap, pixel);
}

fn forest_count(s: Sample, pixel: f32, forest_weight: f32) -> i32 {
    return taps_for(s, pixel, forest_weight);
}

fn water_at(s: Sample, tap: i32, pixel: f32) -> Sample {
    return tap_of(s, tap, pixel);
}

fn water_count(s: Sample, pixel: f32, water_weight: f32) -> i32 {
    return taps_for(s, pixel, water_weight);
}

fn snow_at(s: Sample, tap: i32, pixel: f32) -> Sample {
    return tap_of(s, tap, pixel);
}

fn snow_count(s: Sample, pixel: f32, snow_weight: f32) -> i32 {
    return taps_for(s, pixel, snow_weight);
}

// The blend of the materials so far, their mean colour, and the sum of their weights.
struct Heap {
    material: Material,
    mean: vec3f,
    sum: f32,
}

// Adds one material to the blend. `contrast` turns a linear blend into a height blend.
fn with_one(blend: Heap, taps: array<Material, 2>, weight: f32, contrast: f32) -> Heap {
    let own = pow(max(weight - 0.02, 1e-9) * mix(1.0, 0.4 + taps[0].height, saturate(contrast - 1.0)), contrast)
        * f32(weight > 0.02);
    let share = own / max(blend.sum + own, 1e-30);
    return Heap(mix_material(blend.material, taps[0], share), mix(blend.mean, taps[1].albedo, share), blend.sum + own);
}

fn eval(
    s: Sample,
    image: vec3f,
    pixel: f32,
    own_color: f32,
    rock: array<Material, 2>,
    rock_weight: f32,
    soil: array<Material, 2>,
    soil_weight: f32,
    grass: array<Material, 2>,
    grass_weight: f32,
    forest: array<Material, 2>,
    forest_weight: f32,
    water: array<Material, 2>,
    water_weight: f32,
    snow: array<Material, 2>,
    snow_weight: f32,
) -> Material {
    let nearness = saturate(log2(pixel / s.footprint) / 4.0);
    let contrast = 1.0 + 7.0 * nearness;
    var blend = Heap(plain_material(), plain_material().albedo, 0.0);
    blend = with_one(blend, rock, rock_weight, contrast);
    blend = with_one(blend, soil, soil_weight, contrast);
    blend = with_one(blend, grass, grass_weight, contrast);
    blend = with_one(blend, forest, forest_weight, contrast);
    blend = with_one(blend, water, water_weight, contrast);
    blend = with_one(blend, snow, snow_weight, contrast);

    var near = blend.material;
    // Only the detail's luminance is transferred: a difference of colours would put purple between the trees of a grey
    // image.
    let detailed = image * luminance(near.albedo) / max(luminance(blend.mean), 1e-3);
    near.albedo = saturate(mix(detailed, near.albedo, own_color * nearness));
    var far = plain_material();
    far.albedo = image;
    return mix_material(far, near, saturate(2.5 * nearness) * f32(blend.sum > 0.0));
}
