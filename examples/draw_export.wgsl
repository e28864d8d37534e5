// Follows the exported shader, and shades the whole world from straight above.

@group(1) @binding(0) var<storage, read_write> viewer_pixels: array<u32>;

@compute @workgroup_size(8, 8)
fn viewer_main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let side = 8 * groups.x;
    let pixel = WORLD_SIZE / f32(side);
    let place = (vec2f(id.xy) + 0.5) * pixel - 0.5 * WORLD_SIZE;
    let s = sample_at(vec3f(place.x, 0.0, place.y), max(pixel.x, pixel.y));
    let light = PREFIX_daylight(s);
    let exposed = PREFIX_shade(s, PREFIX_surface(s), vec3f(0.0, 1.0, 0.0), light) / light.white;
    viewer_pixels[id.y * side + id.x] = pack4x8unorm(vec4f(pow(exposed / (exposed + 0.6), vec3f(1.0 / 2.2)), 1.0));
}
