// The colours of the debugging views.

// Neighbouring levels lie far apart in hue.
fn level_color(level: f32) -> vec3f {
    let turn = fract(level * 0.382 + vec3f(0.0, 0.333, 0.667));
    return 0.06 + 0.6 * saturate(abs(turn * 6.0 - 3.0) - 1.0);
}

// From dark blue at 0, through orange, to white at 1.
fn heat_color(share: f32) -> vec3f {
    let t = saturate(share);
    return vec3f(0.005 + min(1.8 * t * t, 0.99), 0.01 + 0.98 * t * t * t, 0.1 * (1.0 - t) * (1.0 - t) + pow(t, 9.0));
}
