fn eval(a: vec3f, b: vec3f) -> vec3f {
    return cross(a, b);
}
