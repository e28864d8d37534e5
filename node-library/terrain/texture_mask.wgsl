// A weighted sum of the measures of the land, with fractal noise, squeezed to lie from 0 to 1.

fn height_at(s: Sample, tap: i32, scale: f32) -> Sample {
    return cross_tap(s, tap, scale);
}

fn eval(
    s: Sample,
    height: array<f32, 5>,
    flow: f32,
    wear: f32,
    deposit: f32,
    scale: f32,
    seed: i32,
    by_slope: f32,
    by_curvature: f32,
    by_flow: f32,
    by_wear: f32,
    by_deposit: f32,
    by_noise: f32,
) -> f32 {
    let land = land_measures(s, height, scale, wear, deposit);
    let rock = 2.2 * by_slope * (land.steepness - 0.24) + 0.45 * by_curvature * land.convexity
        + 0.3 * by_wear * land.worn;
    let soil = 0.6 * by_flow * flow + 0.25 * by_deposit * land.buried;
    let sum = rock - soil + 0.75 * by_noise * rugged(s, 25.0 * scale, 0.88, 0.0, seed);
    return 0.5 + 0.5 * sum / sqrt(0.6 + sum * sum);
}
