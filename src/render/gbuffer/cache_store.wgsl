// Copies new tiles, which lie one below another in `surfaces`, to their slots in the surface cache's atlas.

var color_atlas_out: texture_storage_2d<rgba8unorm, write>;
var normal_atlas_out: texture_storage_2d<rgba8unorm, write>;
var<uniform> corners: array<vec4u, 64>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let surface_sample = unpack_gbuffer(textureLoad(surfaces, id.xy, 0));
    let texel = corners[id.y / SIDE].xy + id.xy % SIDE;
    textureStore(color_atlas_out, texel, vec4f(sqrt(surface_sample.albedo), surface_sample.roughness));
    textureStore(
        normal_atlas_out,
        texel,
        vec4f(oct_encode(surface_sample.normal), surface_sample.metallic, surface_sample.occlusion),
    );
}
