// Lights the ground on the sparse grids of the horizon cascades, as the source of a still's bounce light. The points
// are in `geometry`, with the cascades one below another.

var cascade_heights: texture_2d_array<f32>;
var ground_radiance_out: texture_storage_2d<rgba16float, write>;

const WATER_ALBEDO = vec3f(0.04, 0.055, 0.07);

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let texel = pixel_of(id);
    let point = bitcast<vec4f>(textureLoad(geometry, texel, 0));
    let cascade = texel.y / frame.size.x;
    let cell = vec2(texel.x, texel.y % frame.size.x) * u32(BOUNCE_STRIDE);
    let is_water = textureLoad(cascade_heights, cell, cascade, 0).x > point.y + 1e-3 * point.w;
    let ground = unpack_gbuffer(textureLoad(surfaces, texel, 0));
    let albedo = select(ground.albedo * ground.occlusion, WATER_ALBEDO, is_water);
    let normal = select(ground.normal, vec3f(0.0, 1.0, 0.0), is_water);

    // Each point stands for many cells, so its shadow is the mean of four of them.
    var seen = vec2f();
    for (var tap = 0u; tap < 4; tap++) {
        seen += 0.25 * horizon_visibility(point.xz + 0.5 * point.w * (vec2f(vec2(tap & 1, tap >> 1)) - 0.5));
    }
    let sunlight = sunlight_at(altitude_of(point.xyz)) * seen.x * max(dot(normal, frame.to_sun), 0.0);
    let radiance = albedo / PI * (sunlight + estimated_skylight(normal, albedo, seen.y));
    textureStore(ground_radiance_out, texel, vec4f(radiance * frame.pre_exposure, 1.0));
}
