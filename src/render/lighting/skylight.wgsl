// The irradiance from the sky and from the land around, without tracing either.

// On a plane with this normal, from a sky that nothing hides.
fn open_skylight(normal: vec3f) -> vec3f {
    let tipped = frame.air.skylight_tipped * dot(normal.xz, sun_bearing());
    return max(frame.air.skylight * (0.5 + 0.5 * normal.y) + tipped, vec3f());
}

// The land that hides the sky is lit too, and is most likely of about the same colour as this.
fn guessed_bounce(albedo: vec3f) -> vec3f {
    return frame.air.ground_light * mix(frame.air.ground, albedo, 0.7);
}

// `sky` is the share of the sky that level ground would see here.
fn estimated_skylight(normal: vec3f, albedo: vec3f, sky: f32) -> vec3f {
    // Both the land around and the ground's own tilt hide the sky. Where they agree it is the same sky.
    let tilt = max(0.5 + 0.5 * normal.y, 1e-3);
    let open = min(tilt, sky * (0.5 + 0.5 * tilt));
    return open_skylight(normal) * open / tilt + guessed_bounce(albedo) * (1.0 - open);
}
