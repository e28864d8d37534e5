// The surface cache: asks for tiles, stores them, and reads pixels' surfaces from them. `atlas.rs` keeps the pages.

@group(1) @binding(1) var places: texture_2d<f32>;
@group(1) @binding(2) var<storage, read_write> wishes: array<vec4i>;

@group(1) @binding(3) var made: texture_2d<u32>;
@group(1) @binding(4) var colors_out: texture_storage_2d<rgba8unorm, write>;
@group(1) @binding(5) var shapes_out: texture_storage_2d<rgba8unorm, write>;
@group(1) @binding(11) var<uniform> corners: array<vec4u, 64>;

@group(1) @binding(6) var pages: texture_2d<u32>;
@group(1) @binding(7) var colors: texture_2d<f32>;
@group(1) @binding(8) var shapes: texture_2d<f32>;
@group(1) @binding(9) var bilinear: sampler;
@group(1) @binding(10) var surfaces: texture_storage_2d<rgba32uint, write>;

const SIDE = 32u;

fn top_level() -> i32 {
    return i32(ceil(log2(frame.reach / f32(SIDE - 1))));
}

// The one whose texels are nearest in size to the footprint.
fn level_for(place: vec4f) -> i32 {
    let footprint = max(place.w, max(abs(place.x), abs(place.z)) * 0x1p-21f);
    return select(top_level(), min(i32(floor(log2(footprint) + 0.35)), top_level()), place.w > 0.0);
}

// In tiles from the origin.
fn across_level(place: vec4f, level: i32) -> vec2f {
    return ldexp(place.xz, vec2(-level)) / f32(SIDE - 1);
}

// Each thread speaks for a few pixels.
@compute @workgroup_size(8, 8)
fn wish(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let place = textureLoad(places, (2 * id.xy + 1) * frame.size / (16 * groups.xy), 0);
    let level = level_for(place);
    wishes[id.y * 8 * groups.x + id.x] = vec4(vec2i(floor(across_level(place, level))), level, i32(place.w > 0.0));
}

// The tiles that were made lie one below another.
@compute @workgroup_size(8, 8)
fn store(@builtin(global_invocation_id) id: vec3u) {
    let shaded = unpack_shaded(textureLoad(made, id.xy, 0));
    let texel = corners[id.y / SIDE].xy + id.xy % SIDE;
    textureStore(colors_out, texel, vec4f(sqrt(shaded.albedo), shaded.roughness));
    textureStore(shapes_out, texel, vec4f(square_of(shaded.normal), shaded.metallic, shaded.occlusion));
}

@compute @workgroup_size(8, 8)
fn recall(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let place = textureLoad(places, pixel, 0);
    let last_page = 256 * textureDimensions(pages).y - 1;
    let top = top_level();

    // One loop probes the table for a tile and, at an empty page, goes on to its parent.
    var level = level_for(place);
    var across = across_level(place, level);
    var probe = 0u;
    var slot = 0u;
    loop {
        let name = bitcast<vec3u>(vec3(vec2i(floor(across)), level));
        let index = ((((name.x * 0x8f3a6c5du) ^ (name.y * 0xd25c84a7u) ^ (name.z * 0x47b1e29bu)) >> 14) + probe) & last_page;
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
    let color = textureSampleLevel(colors, bilinear, texel / vec2f(textureDimensions(colors)), 0.0);
    let shape = textureSampleLevel(shapes, bilinear, texel / vec2f(textureDimensions(colors)), 0.0);
    let marked = level_color(f32(level)) * select(1.0, 0.25, min(within.x, within.y) < 0.05);
    let albedo = select(color.rgb * color.rgb, marked, frame.channel == TILES_CHANNEL);
    let shaded = Shaded(albedo, normal_at(shape.xy), place.y, 0.5, color.a, shape.z, shape.w, 1.0);
    textureStore(surfaces, pixel, select(pack_shaded(shaded), pack_shaded(wall_at(place.xyz)), place.w < 0.0));
}
