// Blend mapping: a map biases the weight (after Hardy and McRoberts 2006).

struct Blend {
    material: Material,
    mask: f32,
}

fn eval(base: Material, top: Material, weight: f32, map: f32, contrast: f32) -> Blend {
    let mask = by_blend_map(weight, min(weight, 1.0 - weight), map, contrast);
    return Blend(mix_material(base, top, mask), mask);
}
