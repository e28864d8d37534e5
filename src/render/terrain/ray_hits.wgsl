// Draws the ray marcher's hits into the G-buffer, depth included, so that meshes can be drawn among them.

var ray_hits: texture_2d<f32>;

@vertex
fn full_screen_vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(4.0 * vec2f(vec2(index & 1, index >> 1)) - 1.0, 0.0, 1.0);
}

fn hit_offset(pixel: vec2u) -> vec3f {
    return ray_through(pixel) * textureLoad(ray_hits, min(pixel, frame.size - 1), 0).x;
}

// The step to the next pixel's hit, from the side where it is shorter, which is the same surface.
fn tangent_along(pixel: vec2u, step: vec2u) -> vec3f {
    let ahead = hit_offset(pixel + step) - hit_offset(pixel);
    let behind = hit_offset(pixel) - hit_offset(pixel - step);
    return normalize(select(ahead, behind, dot(behind, behind) < dot(ahead, ahead)) + 1e-12);
}

struct HitTexels {
    @location(0) geometry: vec4u,
    @location(1) surface: vec4u,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn hit_fragment(@builtin(position) clip: vec4f) -> HitTexels {
    let pixel = vec2u(clip.xy);
    let state = textureLoad(ray_hits, pixel, 0);
    // A ray that a real-time frame has left unfinished is near the ground, and is drawn there.
    if select(state.w == HIT_NOTHING, state.z == 0.0, frame.channel >= LEVELS_CHANNEL) {
        discard;
    }
    let ray = ray_through(pixel);
    let depth = max(state.x * dot(ray, frame.forward), 1e-9);
    let normal = normalize(cross(tangent_along(pixel, vec2u(0, 1)), tangent_along(pixel, vec2u(1, 0))) - 1e-6 * ray);
    return HitTexels(
        pack_geometry(pixel, depth, normal, select(KIND_TERRAIN, KIND_WALL, state.w == HIT_WALL)),
        pack_gbuffer(matte_sample(heat_color(sqrt(state.z / 400.0)), normal)),
        min(frame.near / depth, 1.0),
    );
}
