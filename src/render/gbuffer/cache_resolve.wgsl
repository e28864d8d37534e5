// Fills in the pixels' surfaces from the surface cache, with anisotropic filtering. `tile_residency.rs` keeps the
// table.

var pages: texture_2d<u32>;
var color_atlas: texture_2d<f32>;
var normal_atlas: texture_2d<f32>;

// The taps along a pixel's ellipse are at least this many texels apart, and the frames' jitter fills in between them.
const TAP_SPACING = 1.5;

// The long axis of a pixel's ellipse on the ground, in metres east and south.
fn long_axis(pixel: vec2u, texel: vec4u) -> vec2f {
    let ray = ray_through(pixel);
    let normal = geometric_normal_of(texel);
    let facing = dot(ray, normal);
    return (ray - normal * facing).xz * frame.pixel_angle * depth_of(texel) / max(abs(facing), 0.03);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let texel = textureLoad(geometry, pixel, 0);
    let position = position_of(pixel, texel);
    let last_page = 256 * textureDimensions(pages).y - 1;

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
        if select(all(page.xyz == name), level >= top_level, is_empty) {
            break;
        }
        probe = select(probe + 1, 0, is_empty);
        level += i32(is_empty);
        across *= select(1.0, 0.5, is_empty);
    }

    let within = fract(across);
    let corner = vec2f(vec2(slot & 255, (slot >> 8) & 255) * SIDE) + 0.5;
    let axis = ldexp(long_axis(pixel, texel), vec2(-level));
    let taps = clamp(floor(length(axis) / TAP_SPACING), 1.0, ceil(frame.anisotropy / 4.0));
    var color = vec4f();
    var shape = vec4f();
    for (var tap = 0.5; tap < taps; tap += 1.0) {
        // A tap stays within the tile, which saves finding its neighbour.
        let offset = clamp(within * f32(SIDE - 1) + axis * (tap / taps - 0.5), vec2f(), vec2f(f32(SIDE - 1)));
        let place = (corner + offset) / vec2f(textureDimensions(color_atlas));
        color += textureSampleLevel(color_atlas, bilinear, place, 0.0) / taps;
        shape += textureSampleLevel(normal_atlas, bilinear, place, 0.0) / taps;
    }
    let marked = level_color(f32(level)) * select(1.0, 0.25, min(within.x, within.y) < 0.05);
    let albedo = select(color.rgb * color.rgb, marked, frame.channel == TILES_CHANNEL);
    let surface_sample = GBufferSample(albedo, oct_decode(shape.xy), 0.0, vec2f(), 0.5, color.a, shape.z, shape.w, 1.0);
    if kind_of(texel) != KIND_INSTANCE {
        let bits = select(pack_gbuffer(surface_sample), pack_gbuffer(wall_sample(position.xyz)), position.w < 0.0);
        textureStore(surfaces_out, pixel, bits);
    }
}
