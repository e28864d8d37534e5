fn eval(value: f32, ramp: Table, from_: vec2f) -> vec3f {
    let piece = segment_at(ramp, (value - from_.x) / nonzero(from_.y - from_.x));
    return mix(piece.before.yzw, piece.after.yzw, piece.t);
}
