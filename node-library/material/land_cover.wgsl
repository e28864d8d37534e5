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

// The materials so far, their mean colour, and how much they count for.
struct Heap {
    material: Material,
    mean: vec3f,
    sum: f32,
}

// `contrast` turns the even blend into one by height, in which the material that stands highest wins.
fn with_one(heap: Heap, taps: array<Material, 2>, weight: f32, contrast: f32) -> Heap {
    let own = pow(max(weight - 0.02, 1e-9) * mix(1.0, 0.4 + taps[0].height, saturate(contrast - 1.0)), contrast) * f32(weight > 0.02);
    let share = own / max(heap.sum + own, 1e-30);
    return Heap(mix_material(heap.material, taps[0], share), mix(heap.mean, taps[1].albedo, share), heap.sum + own);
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
    var heap = Heap(plain_material(), plain_material().albedo, 0.0);
    heap = with_one(heap, rock, rock_weight, contrast);
    heap = with_one(heap, soil, soil_weight, contrast);
    heap = with_one(heap, grass, grass_weight, contrast);
    heap = with_one(heap, forest, forest_weight, contrast);
    heap = with_one(heap, water, water_weight, contrast);
    heap = with_one(heap, snow, snow_weight, contrast);

    var near = heap.material;
    // Only its brightness is lent: a difference of colours would put purple between the trees of a grey picture.
    let detailed = image * luminance(near.albedo) / max(luminance(heap.mean), 1e-3);
    near.albedo = saturate(mix(detailed, near.albedo, own_color * nearness));
    var far = plain_material();
    far.albedo = image;
    return mix_material(far, near, saturate(2.5 * nearness) * f32(heap.sum > 0.0));
}
