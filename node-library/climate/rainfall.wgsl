// The slope, into the wind or up to the crest that shelters it, at which most of the effect has come.
const TELLING_SLOPE = 0.12;

// How far it faces the wind, and how far it is sheltered, each from 0 to 1.
fn sides(exposure: f32) -> vec2f {
    return 1.0 - exp(-max(vec2f(exposure, -exposure), vec2f()) / TELLING_SLOPE);
}

fn eval_rainfall(s: Sample, heights: Raster, exposure: Raster, sea_level: f32, gain: f32, windward: f32, shadow: f32, world_size: vec2f) -> f32 {
    let open = max(sea_level + gain * raster_over(heights, s, world_size) / 1000.0, 0.0);
    return open * (1.0 + dot(sides(raster_over(exposure, s, world_size)), vec2f(windward, -shadow)));
}

fn eval_shelter(s: Sample, exposure: Raster, world_size: vec2f) -> f32 {
    return sides(raster_over(exposure, s, world_size)).y;
}
