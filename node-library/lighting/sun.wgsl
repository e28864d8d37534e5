fn eval(azimuth: f32, elevation: f32, intensity: f32, tint: vec3f, size: f32) -> Sun {
    let compass = direction_of(azimuth);
    let rise = direction_of(elevation);
    return Sun(vec3f(compass.y * rise.x, rise.y, -compass.x * rise.x), radians(0.5 * size), intensity * tint);
}
