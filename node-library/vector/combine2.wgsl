fn eval(x: f32, y: f32) -> vec2f {
    return vec2f(x, y);
}
