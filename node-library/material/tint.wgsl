fn eval(material: Material, color: vec3f, saturation: f32, brightness: f32, amount: f32) -> Material {
    let recoloured = mix(vec3f(luminance(material.albedo)), material.albedo, saturation) * color * brightness;
    var tinted = material;
    tinted.albedo = mix(material.albedo, saturate(recoloured), amount);
    return tinted;
}
