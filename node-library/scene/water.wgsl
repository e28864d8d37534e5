// Lakes and rivers have this share of the open sea's waves.
const INLAND_WAVES = 0.1;

fn eval(
    level: f32,
    lakes: f32,
    rivers: f32,
    wind: f32,
    wind_from: f32,
    spread: f32,
    waves: f32,
    foam: f32,
    color: vec3f,
    tint: vec3f,
    clarity: f32,
) -> Water {
    let inland = max(lakes, rivers);
    let is_inland = inland > max(level, DRY);
    let own_waves = select(waves, INLAND_WAVES * waves, is_inland);
    let extinction = -log(max(tint, vec3f(1e-4))) / clarity;
    return Water(select(level, inland, is_inland), own_waves, color, extinction, wind, wind_from, spread, foam);
}
