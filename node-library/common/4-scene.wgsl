// What the nodes for water and clouds give.

// Start from `plain_water()` and set what differs: later versions may add members.
struct Water {
    // The height of its surface at rest.
    level: f32,
    // What the waves' heights are multiplied by here.
    waves: f32,
    // The albedo of deep water, and the extinction per metre within it.
    color: vec3f,
    extinction: vec3f,
    // The rest are read at the origin. The wind is in metres a second, from degrees clockwise of north.
    wind: f32,
    wind_from: f32,
    // From 0 for waves that all run downwind, to 1 for those that run every way.
    spread: f32,
    foam: f32,
}

fn plain_water() -> Water {
    return Water(0.0, 1.0, vec3f(0.004, 0.022, 0.04), vec3f(0.39, 0.08, 0.05), 7.0, 270.0, 0.5, 1.0);
}

// Start from `plain_clouds()` and set what differs: later versions may add members.
struct Clouds {
    // Per metre, at the sample's own height.
    extinction: f32,
    color: vec3f,
    // The rest are read at the origin. There are none below the base, or above the top.
    base: f32,
    top: f32,
    // Metres a second, east and south.
    drift: vec2f,
    // 1 for a sheet, which is the slice half-way up.
    flatness: f32,
}

fn plain_clouds() -> Clouds {
    return Clouds(0.0, vec3f(1.0), 1500.0, 2700.0, vec2f(), 0.0);
}
