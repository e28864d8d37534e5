// Evaluates the graph's surface at each pixel.

@group(1) @binding(1) var places: texture_2d<f32>;
@group(1) @binding(2) var surfaces: texture_storage_2d<rgba32uint, write>;

// The cut side of the block, facing out of the nearest edge.
fn wall_at(position: vec3f) -> vec4u {
    let across = position.xz / frame.extent;
    let outwards = sign(across) * step(abs(across.yx), abs(across));
    var material = plain_material();
    material.albedo = vec3f(0.05, 0.046, 0.042);
    return pack_shaded(material, vec3f(outwards.x, 1e-3, outwards.y));
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let place = textureLoad(places, pixel, 0);
    let surface = field(sample_for(place));
    textureStore(surfaces, pixel, select(pack_shaded(surface.material, shading_normal(surface)), wall_at(place.xyz), place.w < 0.0));
    finish();
}
