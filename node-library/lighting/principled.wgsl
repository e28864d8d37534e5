fn eval(shading: Shading, specular: f32) -> vec3f {
    return principled_light(shading, specular);
}
