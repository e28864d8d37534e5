// Adds the sky, aerial perspective, fog and the clouds to each pixel's own light.

const HAS_FOG = true;
const METERED_ALBEDO = 0.6;
// The real sun's radius. A larger one only softens the shadows.
const DISC_RADIUS = 0.0047;

fn sun_glare(ray: vec3f) -> f32 {
    let radius = clamp(frame.sun_radius, DISC_RADIUS, 1.5 * DISC_RADIUS);
    let away = distance(ray, frame.to_sun);
    // The glare around it stands in for the eye's own, which a screen is too dim to cause.
    let glare = 0.25 * radius * radius / (away * away + radius * radius);
    return 20.0 * soft_step(0.0, 2.0 * frame.pixel_angle, radius - away) + glare;
}

// A pixel is metered by the light that falls on what it shows, so the exposure does not fight a change of albedo. The
// sky, and whatever is nearly as bright as white paint, is metered by its own light.
fn metered_light(light: vec3f, illuminance: f32) -> f32 {
    return max(illuminance, PI * luminance(light) / METERED_ALBEDO);
}

// The light that reaches the eye, and its metered light. A planet overrides it.
fn through_air(ray: vec3f, position: vec4f, lit: Radiance, clouds: vec4f) -> vec4f {
    let is_land = position.w != 0.0;
    // Where the land ends, a plain goes on from its base. Around a cut block it is lost in the sky's colour.
    let sky = sky_radiance(ray);
    let is_cut = frame.edge.x < 1e29;
    let plain = mix(
        frame.air.ground_light * frame.air.ground / PI,
        sky,
        select(0.0, 0.2 + 0.8 * exp(2.5 * min(ray.y, 0.0)), is_cut),
    );
    let under_base = span_below(min(frame.base, frame.eye.y - 1e-3), frame.eye, ray);
    let meets_plain = ray.y < 0.0 && under_base.x < under_base.y;
    let to_plain = select(1e6, clamp(under_base.x, 0.0, 1e6), meets_plain);
    let distance = select(to_plain, distance(position.xyz, frame.eye), is_land);
    let height = altitude_of(frame.eye + ray * distance);

    // The lower the sun, the more of the air between the hills lies in their shadow.
    let sunlit = select(1.0, mix(0.45, 1.0, saturate(3.0 * frame.to_sun.y)) * mix(0.85, 1.0, lit.sun), is_land);
    let ground = apply_aerial_perspective(select(plain, lit.light, is_land), ray, height, distance, sky, sunlit);
    let behind = select(sky + sun_glare(ray) * sunlight_at(frame.eye.y), ground, is_land || meets_plain);
    let clouded = behind * (1.0 - clouds.a) + clouds.rgb;
    let light = select(clouded, apply_fog(clouded, ray, height, distance), HAS_FOG);
    let metered = metered_light(light, lit.illuminance * (1.0 - clouds.a));
    // What lies around a cut block is only a backdrop.
    return vec4f(light, select(metered, NOT_METERED, is_cut && !is_land));
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let texel = textureLoad(geometry, pixel, 0);
    let ray = ray_through(pixel);
    let clouds = cloud_light_at(pixel);
    let light = through_air(ray, position_of(pixel, texel), radiance_at(pixel), clouds) * frame.pre_exposure;

    let is_cloud = clouds.a > 0.5;
    let cloud_depth = max(1e3 * sample_marched(cloud_facts, vec2f(pixel)).w * dot(ray, frame.forward), 1.0);
    let depth = select(select(depth_of(texel), SKY_DEPTH, kind_of(texel) == KIND_SKY), cloud_depth, is_cloud);
    let motion = select(motion_of(texel), motion_at(pixel, depth), is_cloud || kind_of(texel) == KIND_SKY);
    let is_animated = clouds.a > 0.02 || kind_of(texel) == KIND_WATER;
    textureStore(color_out, pixel, pack_color(ColorSample(light.rgb, light.a, motion, depth, is_animated)));
}
