// The input of lighting nodes, and the outputs of the nodes for the sun, the sky and the film.

struct Sun {
    // The unit vector towards the sun.
    direction: vec3f,
    // Its angular radius, in radians.
    radius: f32,
    // Its light above the air, where white is a clear day's.
    color: vec3f,
}

fn plain_sun() -> Sun {
    return Sun(normalize(vec3f(-1.0, 0.5, 0.5)), 0.01, vec3f(1.0));
}

// Start from `plain_sky()` and set what differs: later versions may add members.
struct Sky {
    // The albedo of the ground far around, which lights the sky and the shadows from below.
    ground: vec3f,
    // The amounts of air and of ozone, as shares of the Earth's.
    air: f32,
    ozone: f32,
    // The height of the world's zero above sea level.
    altitude: f32,
    // Scattering per metre at sea level, and the rise over which that thins to 1/e.
    haze: f32,
    haze_height: f32,
    // Multiplies distances through the air, for aerial perspective.
    distance_scale: f32,
    // Extinction per metre at a height, and the rise over which that thins to 1/e.
    fog: f32,
    fog_level: f32,
    fog_height: f32,
    fog_color: vec3f,
    // At 1, the sky has these radiances instead of those that its air would give.
    painted: f32,
    zenith: vec3f,
    horizon: vec3f,
}

fn plain_sky() -> Sky {
    return Sky(
        vec3f(0.16, 0.15, 0.11),
        1.0,
        1.0,
        0.0,
        1.2e-5,
        2000.0,
        1.0,
        0.0,
        0.0,
        100.0,
        vec3f(1.0),
        0.0,
        vec3f(),
        vec3f(),
    );
}

struct Film {
    // In stops.
    exposure: f32,
    // The share of a change in the light on the ground that the exposure makes up for.
    adaptation: f32,
    contrast: f32,
    saturation: f32,
    warmth: f32,
}

fn plain_film() -> Film {
    return Film(0.0, 0.8, 1.0, 1.0, 0.0);
}

// One point of the ground as the camera sees it. Directions are unit vectors away from the point.
struct Shading {
    material: Material,
    normal: vec3f,
    to_eye: vec3f,
    to_sun: vec3f,
    // The irradiance on a plane facing the sun, after shadows.
    sunlight: vec3f,
    // The irradiance from the sky and the land around, on a plane facing along the normal.
    skylight: vec3f,
    // The radiance of the sky in the mirror direction, blurred by the material's roughness.
    reflection: vec3f,
    position: vec3f,
    // The normal and the sunlight averaged over the footprint. The rougher the terrain within it, the shorter this
    // normal.
    mean_normal: vec3f,
    mean_sunlight: vec3f,
    // The radiance that the film shows as a pale grey, however the day is. It is for styles that ignore the light.
    white: f32,
}

// The weight in Schlick's Fresnel approximation, from 0 when facing to 1 when grazing.
fn grazing(cosine: f32) -> f32 {
    let away = 1.0 - saturate(cosine);
    return away * away * away * away * away;
}
