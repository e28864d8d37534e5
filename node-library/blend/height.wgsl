// Height blending: the material whose weighted height is greater wins, over a soft transition (Kuenlin 2018, §10.7).

struct Blend {
    material: Material,
    mask: f32,
}

fn eval(base: Material, top: Material, weight: f32, softness: f32) -> Blend {
    // The transition narrows at both ends, so that weights of 0 and 1 give one material alone.
    let mask = soft_step(0.0, softness * 4.0 * weight * (1.0 - weight), height_lead(base, top, weight));
    return Blend(mix_material(base, top, mask), mask);
}
