struct Parts {
    red: f32,
    green: f32,
    blue: f32,
    brightness: f32,
}

fn eval(color: vec3f) -> Parts {
    return Parts(color.r, color.g, color.b, luminance(color));
}
