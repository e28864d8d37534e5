fn eval(global: f32, local: f32, range: vec2f) -> f32 {
    return global + saturate((global - range.x) / nonzero(range.y - range.x)) * local;
}
