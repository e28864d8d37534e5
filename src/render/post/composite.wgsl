// Adds the sky, aerial perspective and the clouds to a pixel's own light, and averages it into the picture.

// The real sun's radius. A larger one only softens the shadows.
const DISC_RADIUS = 0.0047;

fn sun_glare(ray: vec3f) -> f32 {
    let radius = clamp(frame.sun_radius, DISC_RADIUS, 1.5 * DISC_RADIUS);
    let away = distance(ray, frame.to_sun);
    // The glare around it stands in for the eye's own, which a screen is too dim to cause.
    let glare = 0.25 * radius * radius / (away * away + radius * radius);
    return 20.0 * soft_step(0.0, 2.0 * frame.pixel_angle, radius - away) + glare;
}

// What the clouds do to a pixel: their light and their transmittance along its ray, and along its mirror image in any
// water; and the share of the sun that they leave to it.
struct CloudSample {
    ahead: vec4f,
    mirrored: vec4f,
    sun: f32,
}

// `frame/elements.wgsl` overrides it where there can be clouds.
fn cloud_sample_at(pixel: vec2u) -> CloudSample {
    return CloudSample(vec4f(0.0, 0.0, 0.0, 1.0), vec4f(0.0, 0.0, 0.0, 1.0), 1.0);
}

// `sun` is the share of the sun that the place sees.
fn composite(pixel: vec2u, ray: vec3f, position: vec4f, lit: vec3f, sun: f32) {
    let is_land = position.w != 0.0;
    // Where the land ends, a plain goes on from its base. Around a cut block it is lost in the sky's colour.
    let sky = sky_radiance(ray);
    let is_cut = frame.edge.x < 1e29;
    let plain = mix(
        frame.air.ground_light * frame.air.ground / PI,
        sky,
        select(0.0, 0.2 + 0.8 * exp(2.5 * min(ray.y, 0.0)), is_cut),
    );
    let to_plain = min(max(frame.eye.y - frame.base, 0.0) / max(-ray.y, 1e-6), 1e6);
    let distance = select(select(1e6, to_plain, ray.y < 0.0), distance(position.xyz, frame.eye), is_land);
    let height = frame.eye.y + ray.y * distance;

    // The lower the sun, the more of the air between the hills lies in their shadow.
    let sunlit = mix(0.45, 1.0, saturate(3.0 * frame.to_sun.y)) * mix(0.85, 1.0, sun);
    let ground =
        apply_aerial_perspective(select(plain, lit, is_land), ray, height, distance, sky, select(1.0, sunlit, is_land));
    let cloud_sample = cloud_sample_at(pixel);
    let behind = select(sky + sun_glare(ray) * sunlight_at(frame.eye.y), ground, is_land || ray.y < 0.0);
    let light = apply_fog(behind * cloud_sample.ahead.a + cloud_sample.ahead.rgb, ray, height, distance);
    write_pixel(pixel, tone_map(accumulate(pixel, light * frame.gain)));
}
