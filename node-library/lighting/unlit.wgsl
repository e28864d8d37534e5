fn eval(shading: Shading) -> vec3f {
    return shading.material.albedo;
}
