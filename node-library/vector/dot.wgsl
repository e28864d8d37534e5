fn eval(a: vec3f, b: vec3f) -> f32 {
    return dot(a, b);
}
