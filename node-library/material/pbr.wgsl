fn eval(albedo: vec3f, roughness: f32, metallic: f32, height: f32, occlusion: f32) -> Material {
    return Material(albedo, roughness, vec3f(), metallic, height, occlusion);
}
