fn eval(color: vec3f) -> vec3f {
    return color;
}
