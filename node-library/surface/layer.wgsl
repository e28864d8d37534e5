struct Layer {
    surface: Surface,
    coverage: f32,
}

fn within(range: vec2f, softness: f32, x: f32) -> f32 {
    return min(soft_step(range.x, softness, x), 1.0 - soft_step(range.y, softness, x));
}

fn eval(
    s: Sample,
    below: Surface,
    material: Material,
    mask: f32,
    altitude: vec2f,
    altitude_softness: f32,
    altitude_jitter: f32,
    slope: vec2f,
    slope_softness: f32,
    slope_jitter: f32,
    noise: f32,
    noise_scale: f32,
    noise_bias: f32,
) -> Layer {
    // An edge is never sharper than the change of height across the footprint.
    let altitude_width = max(altitude_softness, length(below.gradient) * s.footprint);
    let at_altitude = within(altitude, altitude_width, below.height + altitude_jitter * noise);
    // No ground is flatter than 0° or steeper than 90°, so a range that reaches them has no edge there.
    let open_slope = select(slope, vec2f(-1e6, 1e6), vec2(slope.x <= 0.0, slope.y >= 90.0));
    let at_slope = within(open_slope, slope_softness, slope_of(below.gradient) + slope_jitter * noise);

    var surface = below;
    surface.coverage = saturate((noise_bias + noise_scale * noise) * at_altitude * at_slope * mask);
    surface.material = mix_material(below.material, material, surface.coverage);
    return Layer(surface, surface.coverage);
}
