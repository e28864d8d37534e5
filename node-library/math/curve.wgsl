fn eval(value: f32, curve: Table, from_: vec2f, to: vec2f) -> f32 {
    return mix(to.x, to.y, curve_at(curve, (value - from_.x) / nonzero(from_.y - from_.x)));
}
