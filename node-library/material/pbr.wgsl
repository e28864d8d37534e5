fn eval(albedo: vec3f, roughness: f32, metallic: f32, height: f32, occlusion: f32) -> Material {
    var material = plain_material();
    material.albedo = albedo;
    material.roughness = roughness;
    material.metallic = metallic;
    material.height = height;
    material.occlusion = occlusion;
    return material;
}
