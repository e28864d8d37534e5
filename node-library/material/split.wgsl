struct Parts {
    albedo: vec3f,
    roughness: f32,
    metallic: f32,
    height: f32,
    occlusion: f32,
}

fn eval(material: Material) -> Parts {
    return Parts(material.albedo, material.roughness, material.metallic, material.height, material.occlusion);
}
