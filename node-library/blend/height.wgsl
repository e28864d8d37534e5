struct Blend {
    material: Material,
    mask: f32,
}

fn eval(base: Material, top: Material, weight: f32, softness: f32) -> Blend {
    // The small lift lets a weight of 1 win even where a height is 0, and the transition narrows at
    // both ends, so that weights of 0 and 1 give one material alone.
    let lead = (top.height + 1e-3) * weight - (base.height + 1e-3) * (1.0 - weight);
    let mask = soft_step(0.0, softness * 4.0 * weight * (1.0 - weight), lead);
    return Blend(mix_material(base, top, mask), mask);
}
