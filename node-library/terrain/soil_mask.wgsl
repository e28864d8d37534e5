// A soil mask, as a threshold on a weighted sum of what gathers soil and what strips it.

fn height_at(s: Sample, tap: i32, scale: f32) -> Sample {
    return cross_tap(s, tap, scale);
}

fn eval(
    s: Sample,
    height: array<f32, 5>,
    flow: f32,
    wear: f32,
    deposit: f32,
    amount: f32,
    softness: f32,
    scale: f32,
) -> f32 {
    let land = land_measures(s, height, scale, wear, deposit);
    let gathered = 0.25 * land.buried + 0.15 * flow;
    let stripped = land.steepness + 0.16 * land.convexity + 0.08 * land.worn;
    return soft_step(0.0, 0.3 * softness, 0.7 * amount + gathered - stripped);
}
