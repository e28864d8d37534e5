// Blends two materials by a logistic function of the weight.

struct Blend {
    material: Material,
    mask: f32,
}

fn eval(base: Material, top: Material, weight: f32, steepness: f32) -> Blend {
    // The logistic curve, stretched to reach 0 and 1. Some drivers' tanh overflows beyond 10.
    let ends = tanh(clamp(0.5 * max(steepness, 0.05) * vec2f(weight - 0.5, 0.5), vec2f(-9.0), vec2f(9.0)));
    let mask = saturate(0.5 + 0.5 * ends.x / ends.y);
    return Blend(mix_material(base, top, mask), mask);
}
