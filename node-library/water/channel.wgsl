// Builds the banks up to a little above the water, cuts them down to it, and then digs a parabolic bed.

// How far the banks stand above the water, in depths of the river.
const FREEBOARD = 0.3;

fn eval_height(
    s: Sample,
    height: f32,
    other_water: f32,
    line: Table,
    depth: f32,
    banks: f32,
    roughness: f32,
    seed: i32,
) -> f32 {
    let slope = bank_slope(banks);
    let berm = 2.0 * FREEBOARD * depth / slope + 0.5 * line_header(line).z;
    // Nothing is built up in other water, which it would dam.
    let highest = height + 4.0 * max(height - max(other_water, line_header(line).w), 0.0);
    var land = BankedLand(height, NO_POINT);
    var bank = Bank(0.6 * slope, -1.0, FREEBOARD * depth, berm, roughness, seed);
    loop {
        land = banked_along(line, s, land.height, bank);
        land.height = min(land.height, highest);
        if bank.sign > 0.0 {
            break;
        }
        bank = Bank(slope, 1.0, 0.0, 0.0, roughness, seed);
    }
    let across = 1.0 + min(land.nearest.gap, 0.0) / land.nearest.half_width;
    let bed = land.nearest.level - land.nearest.depth * (1.0 - across * across);
    return select(land.height, min(land.height, bed), land.nearest.gap < 0.0);
}

fn eval_mask(s: Sample, line: Table) -> f32 {
    return within_line(line, s);
}

// The level runs on a little way under the banks, and never past their crest.
fn eval_level(s: Sample, line: Table, depth: f32, banks: f32) -> f32 {
    let margin = FREEBOARD * depth / bank_slope(banks) + min(s.footprint, 0.5 * line_header(line).z);
    let nearest = nearest_point(line, s.position.xz, margin);
    return select(DRY, nearest.level, nearest.gap < margin);
}

fn eval_distance(s: Sample, line: Table) -> f32 {
    return nearest_point(line, s.position.xz, FAR).gap;
}

fn eval_all_water(s: Sample, other_water: f32, line: Table, depth: f32, banks: f32) -> f32 {
    return max(other_water, eval_level(s, line, depth, banks));
}
