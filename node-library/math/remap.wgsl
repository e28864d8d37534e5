fn eval(value: T, from_: vec2f, to: vec2f, clamp_: bool) -> T {
    let along = (value - from_.x) / nonzero(from_.y - from_.x);
    return to.x + (to.y - to.x) * select(along, saturate(along), clamp_);
}
