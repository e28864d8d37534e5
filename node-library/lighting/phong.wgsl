// The Phong reflection model, with Schlick's Fresnel term on the highlight.

fn eval(shading: Shading, ambient: f32, diffuse: f32, specular: f32, shininess: f32, refractive_index: f32) -> vec3f {
    let cos_sun = saturate(dot(shading.normal, shading.to_sun));
    let ratio = (refractive_index - 1.0) / (refractive_index + 1.0);
    let fresnel = mix(ratio * ratio, 1.0, grazing(dot(shading.normal, shading.to_eye)));
    let alignment = max(dot(reflect(-shading.to_sun, shading.normal), shading.to_eye), 1e-6);
    // The highlight fades as the ground turns from the sun, or it would end in a hard line.
    let highlight = specular * fresnel * pow(alignment, shininess) * saturate(8.0 * cos_sun);
    let matt = shading.material.albedo * (ambient * shading.skylight + diffuse * cos_sun * shading.sunlight);
    return (matt + highlight * shading.sunlight) / PI;
}
