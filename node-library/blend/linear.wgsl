// Interpolates linearly between two materials.

struct Blend {
    material: Material,
    mask: f32,
}

fn eval(base: Material, top: Material, weight: f32) -> Blend {
    return Blend(mix_material(base, top, weight), weight);
}
