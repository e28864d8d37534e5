// The surface cache's three passes: requesting tiles, storing them, and resolving pixels' surfaces from them.
// `surface_cache.rs` keeps the page table.

var positions: texture_2d<f32>;
var<storage, read_write> requests: array<vec4i>;

var new_tiles: texture_2d<u32>;
var color_atlas_out: texture_storage_2d<rgba8unorm, write>;
var normal_atlas_out: texture_storage_2d<rgba8unorm, write>;
var<uniform> corners: array<vec4u, 64>;

var pages: texture_2d<u32>;
var color_atlas: texture_2d<f32>;
var normal_atlas: texture_2d<f32>;
var bilinear: sampler;
var surfaces: texture_storage_2d<rgba32uint, write>;

const SIDE = 32u;

fn top_level() -> i32 {
    return i32(ceil(log2(frame.reach / f32(SIDE - 1))));
}

// The one whose texels are nearest in size to the footprint.
fn level_for(position: vec4f) -> i32 {
    let footprint = max(position.w, max(abs(position.x), abs(position.z)) * 0x1p-21f);
    return select(top_level(), min(i32(floor(log2(footprint) + 0.35)), top_level()), position.w > 0.0);
}

// A position in tiles from the origin.
fn tile_coords(position: vec4f, level: i32) -> vec2f {
    return ldexp(position.xz, vec2(-level)) / f32(SIDE - 1);
}

// Each thread makes the request for a few pixels.
@compute @workgroup_size(8, 8)
fn request_tile(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let position = textureLoad(positions, (2 * id.xy + 1) * frame.size / (16 * groups.xy), 0);
    let level = level_for(position);
    requests[id.y * 8 * groups.x + id.x] = vec4(
        vec2i(floor(tile_coords(position, level))),
        level,
        i32(position.w > 0.0),
    );
}

// The tiles that were made lie one below another.
@compute @workgroup_size(8, 8)
fn store_tile(@builtin(global_invocation_id) id: vec3u) {
    let surface_sample = unpack_gbuffer(textureLoad(new_tiles, id.xy, 0));
    let texel = corners[id.y / SIDE].xy + id.xy % SIDE;
    textureStore(color_atlas_out, texel, vec4f(sqrt(surface_sample.albedo), surface_sample.roughness));
    textureStore(
        normal_atlas_out,
        texel,
        vec4f(oct_encode(surface_sample.normal), surface_sample.metallic, surface_sample.occlusion),
    );
}

@compute @workgroup_size(8, 8)
fn resolve_tile(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let position = textureLoad(positions, pixel, 0);
    let last_page = 256 * textureDimensions(pages).y - 1;
    let top = top_level();

    // One loop probes the table for a tile and, at an empty page, goes on to its parent.
    var level = level_for(position);
    var across = tile_coords(position, level);
    var probe = 0u;
    var slot = 0u;
    loop {
        let name = bitcast<vec3u>(vec3(vec2i(floor(across)), level));
        let index =
            ((((name.x * 0x8f3a6c5du) ^ (name.y * 0xd25c84a7u) ^ (name.z * 0x47b1e29bu)) >> 14) + probe) & last_page;
        let page = textureLoad(pages, vec2(index & 255, index >> 8), 0);
        let is_empty = page.w == 0;
        slot = page.w;
        if select(all(page.xyz == name), level >= top, is_empty) {
            break;
        }
        probe = select(probe + 1, 0, is_empty);
        level += i32(is_empty);
        across *= select(1.0, 0.5, is_empty);
    }

    let within = fract(across);
    let texel = vec2f(vec2(slot & 255, (slot >> 8) & 255) * SIDE) + within * f32(SIDE - 1) + 0.5;
    let color = textureSampleLevel(color_atlas, bilinear, texel / vec2f(textureDimensions(color_atlas)), 0.0);
    let shape = textureSampleLevel(normal_atlas, bilinear, texel / vec2f(textureDimensions(color_atlas)), 0.0);
    let marked = level_color(f32(level)) * select(1.0, 0.25, min(within.x, within.y) < 0.05);
    let albedo = select(color.rgb * color.rgb, marked, frame.channel == TILES_CHANNEL);
    let surface_sample = GBufferSample(albedo, oct_decode(shape.xy), position.y, 0.5, color.a, shape.z, shape.w, 1.0);
    textureStore(
        surfaces,
        pixel,
        select(pack_gbuffer(surface_sample), pack_gbuffer(wall_sample(position.xyz)), position.w < 0.0),
    );
}
