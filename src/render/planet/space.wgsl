// What lies behind a planet, and the air before it.

// At most one in each cell of a lattice around the planet.
fn stars_towards(ray: vec3f) -> vec3f {
    let cell = floor(70.0 * ray);
    let own = unit3(cell_bits(Lattice(vec3f(), vec2f(), 1), cell));
    let away = distance(ray, normalize(cell + 0.2 + 0.6 * own)) / max(planet_frame.pixel_angle, 5e-4);
    return 0.25 * pow(fract(37.0 * own.x), 14.0) * exp(-2.5 * away * away)
        * mix(vec3f(1.0, 0.8, 0.6), vec3f(0.7, 0.85, 1.0), own.y);
}

// @override
fn through_air(ray: vec3f, position: vec4f, lit: Radiance, clouds: vec4f) -> vec4f {
    let is_land = position.w != 0.0;
    let distance = select(1e10, distance(position.xyz, frame.eye), is_land);
    // Stars are lost in a bright sky.
    let daylight =
        luminance(atmosphere_table(HIGH_SKY, altitude_of(frame.eye), dot(up_at(frame.eye), frame.to_sun)));
    let space = stars_towards(ray) * exp(-400.0 * daylight) + PI * sun_glare(ray);
    let light = apply_aerial_perspective(select(space, lit.light, is_land), ray, 0.0, distance, vec3f(), 1.0)
        * (1.0 - clouds.a) + clouds.rgb;
    return vec4f(light, select(NOT_METERED, metered_light(light, lit.illuminance), is_land));
}
