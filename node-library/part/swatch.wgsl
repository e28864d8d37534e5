// A material's preview colour on level ground, under a fixed diffuse light.

fn eval(material: Material) -> vec3f {
    let normal = shading_normal(Surface(0.0, vec2f(), material, 1.0));
    return material.albedo * material.occlusion * (0.3 + 1.3 * max(dot(normal, vec3f(-0.6, 0.53, -0.6)), 0.0));
}
