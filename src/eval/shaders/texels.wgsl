// Stores every property of a surface, as a `SurfaceTexel` of `sampling.rs`.

// @override
fn store_surface(index: u32, surface: Surface) {
    let material = surface.material;
    store_three(12 * index, material.albedo);
    store_three(12 * index + 3, shading_normal(surface));
    store_three(12 * index + 6, vec3f(normal_of(surface.gradient).y, material.roughness, material.metallic));
    store_three(12 * index + 9, vec3f(material.occlusion, material.height, material.depth));
}

// @override
fn store_material(index: u32, material: Material) {
    store_surface(index, Surface(0.0, vec2f(), material, 1.0));
}
