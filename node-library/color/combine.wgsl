fn eval(red: f32, green: f32, blue: f32) -> vec3f {
    return vec3f(red, green, blue);
}
