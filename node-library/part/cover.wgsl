// A layer's coverage: the product of its noise, its constraints and its mask, within its parent's coverage
// (Dachsbacher, Bolch and Stamminger 2006, §4).

fn eval(
    s: Sample,
    shape: vec3f,
    mask: f32,
    parent: f32,
    altitude: vec2f,
    altitude_softness: f32,
    altitude_jitter: f32,
    slope: vec2f,
    slope_softness: f32,
    slope_jitter: f32,
    noise: f32,
    noise_scale: f32,
    noise_bias: f32,
) -> f32 {
    let at_altitude = within_altitude(s, shape, altitude, altitude_softness, altitude_jitter * noise);
    let at_slope = within_slope(shape, slope, slope_softness, slope_jitter * noise);
    return saturate((noise_bias + noise_scale * noise) * at_altitude * at_slope * mask) * parent;
}
