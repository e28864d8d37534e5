// What a lighting node is told, and what a sun node gives.

struct Sun {
    // Towards the sun.
    direction: vec3f,
    // Its angular radius, in radians.
    radius: f32,
    // Its light above the air, where white is a clear day's.
    color: vec3f,
}

fn plain_sun() -> Sun {
    return Sun(normalize(vec3f(-1.0, 0.5, 0.5)), 0.01, vec3f(1.0));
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
}

// Schlick's weight, from 0 when facing to 1 when grazing.
fn grazing(cosine: f32) -> f32 {
    let away = 1.0 - saturate(cosine);
    return away * away * away * away * away;
}
