// The share of the sun that a planet's mountains take from each pixel, by how closely its ray passes over them.

var hit_positions: texture_2d<f32>;
var planet_shadows: texture_storage_2d<rgba32uint, write>;

// @override
@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let position = textureLoad(hit_positions, pixel, 0);
    let jitter = fract(unit1(scramble(pixel.x + (pixel.y << 16))) + 0.618034 / frame.sample_weight);
    let end = select(0.0, sphere_span(frame.ceiling, position.xyz, frame.to_sun).y, position.w > 0.0);
    var angle = 1.0;
    for (
        var distance = position.w * (2.0 + 0.8 * jitter);
        distance < end && angle > -frame.sun_radius;
        distance *= 1.4
    ) {
        let clearance = above_ground(position.xyz + frame.to_sun * distance, max(position.w, 0.02 * distance));
        angle = min(angle, (clearance + 0.3 * position.w) / distance);
    }
    textureStore(planet_shadows, pixel, vec4(bitcast<u32>(1.0 - soft_step(0.0, 2.0 * frame.sun_radius, angle))));
    finish();
}
