// A planet's ocean: the flat sea, laid where each pixel's ray meets the sphere. It is the same water everywhere.

var<private> meets_sea: bool;

fn place_at(pixel: vec2u) -> vec4f {
    let span = span_under(sea.level, given.eye, ray_through(pixel));
    meets_sea = span.x < span.y && span.x > 0.0;
    let place = textureLoad(places, pixel, 0);
    let level = level_place(pixel, place, select(0.0, span.x, meets_sea), select(altitude_of(given.eye), sea.level, meets_sea));
    // The shadows that were found are those on the bed, which will do only where it is near.
    sun_seen = mix(sun_seen, 1.0, smoothstep(0.0, 200.0, sea.level - level.y));
    return level;
}

fn water_at(s: Sample) -> Water {
    var water = field(sample_at(vec3f(), 1.0));
    water.level = select(-1e9, sea.level, meets_sea);
    return water;
}

fn land_in(wet: Wet, surface: vec3f, ray: vec3f, pixel: vec2u) -> vec4f {
    return vec4f();
}
