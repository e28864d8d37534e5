// A planet's ocean: the flat sea, laid where each pixel's ray meets the sphere. It is the same water everywhere.

var<private> meets_sea: bool;

// @override
fn shading_position(pixel: vec2u, texel: vec4u) -> vec4f {
    let span = span_below(sea.level, planet_frame.eye, ray_through(pixel));
    meets_sea = span.x < span.y && span.x > 0.0;
    let position = position_of(pixel, texel);
    let level = to_tangent_frame(
        pixel,
        position,
        select(0.0, span.x, meets_sea),
        select(altitude_of(planet_frame.eye), sea.level, meets_sea),
    );
    // The shadows that were found are those on the bed, which will do only where it is near.
    sun_visibility = mix(sun_visibility, 1.0, smoothstep(0.0, 200.0, sea.level - level.y));
    return level;
}

// @override
fn water_at(s: Sample) -> Water {
    var water = field(sample_at(vec3f(), 1.0));
    water.level = select(-1e9, sea.level, meets_sea);
    return water;
}

// @override
fn land_reflection(water_sample: WaterSample, surface: vec3f, ray: vec3f, pixel: vec2u) -> LandReflection {
    return LandReflection();
}
