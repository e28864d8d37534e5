fn eval(x: f32, y: f32, z: f32) -> vec3f {
    return vec3f(x, y, z);
}
