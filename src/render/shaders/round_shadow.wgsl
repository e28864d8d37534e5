// The share of the sun that a planet's mountains take from each pixel, by how closely its ray passes over them.

@group(1) @binding(1) var met: texture_2d<f32>;
@group(1) @binding(2) var shadows: texture_storage_2d<rgba32uint, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let place = textureLoad(met, pixel, 0);
    let jitter = fract(unit1(scramble(pixel.x + (pixel.y << 16))) + 0.618034 / frame.sample_weight);
    let end = select(0.0, span_under(frame.ceiling, place.xyz, frame.to_sun).y, place.w > 0.0);
    var angle = 1.0;
    for (var distance = place.w * (2.0 + 0.8 * jitter); distance < end && angle > -frame.sun_radius; distance *= 1.4) {
        let clearance = above_ground(place.xyz + frame.to_sun * distance, max(place.w, 0.02 * distance));
        angle = min(angle, (clearance + 0.3 * place.w) / distance);
    }
    textureStore(shadows, pixel, vec4(bitcast<u32>(1.0 - soft_step(0.0, 2.0 * frame.sun_radius, angle))));
    finish();
}
