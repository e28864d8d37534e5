// Orographic rainfall: it rises with altitude and on windward slopes, and falls in the rain shadow (Dachsbacher, Bolch
// and Stamminger 2006, §3).

// The slope, into the wind or up to the sheltering crest, at which the effect reaches 1 − 1/e of its full strength.
const TELLING_SLOPE = 0.12;

// How much the ground faces the wind, and how much it is sheltered, each from 0 to 1.
fn sides(exposure: f32) -> vec2f {
    return 1.0 - exp(-max(vec2f(exposure, -exposure), vec2f()) / TELLING_SLOPE);
}

fn eval_rainfall(
    s: Sample,
    heights: Raster,
    exposure: Raster,
    sea_level: f32,
    gain: f32,
    windward: f32,
    shadow: f32,
    world_size: vec2f,
) -> f32 {
    let open = max(sea_level + gain * raster_over(heights, s, world_size) / 1000.0, 0.0);
    return open * (1.0 + dot(sides(raster_over(exposure, s, world_size)), vec2f(windward, -shadow)));
}

fn eval_shelter(s: Sample, exposure: Raster, world_size: vec2f) -> f32 {
    return sides(raster_over(exposure, s, world_size)).y;
}
