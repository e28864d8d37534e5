fn eval(
    level: f32,
    wind: f32,
    wind_from: f32,
    spread: f32,
    waves: f32,
    foam: f32,
    color: vec3f,
    tint: vec3f,
    clarity: f32,
) -> Water {
    return Water(level, waves, color, -log(max(tint, vec3f(1e-4))) / clarity, wind, wind_from, spread, foam);
}
