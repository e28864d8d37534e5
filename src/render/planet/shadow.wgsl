// The share of the sun that a planet's mountains take from each pixel, by how closely its ray passes over them.

var planet_shadows_out: texture_storage_2d<r32float, write>;

// @override
@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let position = load_position(pixel);
    let jitter = pixel_jitter(pixel);
    let end = select(0.0, span_below(frame.ceiling, position.xyz, frame.to_sun).y, position.w > 0.0);
    var angle = 1.0;
    for (
        var distance = position.w * (2.0 + 0.8 * jitter);
        distance < end && angle > -frame.sun_radius;
        distance *= 1.4
    ) {
        let clearance = above_ground(position.xyz + frame.to_sun * distance, max(position.w, 0.02 * distance));
        angle = min(angle, (clearance + 0.3 * position.w) / distance);
    }
    textureStore(planet_shadows_out, pixel, vec4f(1.0 - soft_step(0.0, 2.0 * frame.sun_radius, angle)));
    finish();
}
