// Builds a rim around the shore, cuts the land down to it, digs the bed, and then cuts the outlet through the rim.

fn eval_height(
    s: Sample,
    height: f32,
    other_water: f32,
    shore: Table,
    outlet: Table,
    depth: f32,
    banks: f32,
    rim_height: f32,
    rim_width: f32,
    roughness: f32,
    seed: i32,
) -> f32 {
    let level = table_row(shore.first).z;
    let slope = bank_slope(banks);
    let reach = rim_width + outline_reach(shore, level + abs(height - level) + rim_height, slope);
    let away = outline_distance(shore, s.position.xz, reach);
    let cut = Bank(slope, 1.0, 0.0, 0.0, roughness, seed);
    var land = height;
    if away < reach {
        let noise = bank_noise(shore, s, cut);
        let rim = Bank(slope, -1.0, rim_height * (1.0 + 0.4 * noise), rim_width, roughness, seed);
        // A river that flows in keeps its channel.
        land = select(banked(shore, height, level, away, rim, noise), height, other_water >= level - 0.1 * rim_height);
        land = banked(shore, land, level, away, cut, noise);
        let inwards = saturate(-away / line_header(shore).w);
        let shelf = 1.0 - saturate(1.25 * inwards * (1.0 + 0.6 * noise * (1.0 - inwards)));
        land = select(land, level - depth * (1.0 - shelf * shelf), away < 0.0);
    }
    // The sill is a hair above the water, which would otherwise flicker on it.
    let notch = Bank(max(slope, 0.6), 1.0, 0.001 * rim_height, 0.0, roughness, seed);
    return select(land, banked_along(outlet, s, land, notch).height, line_header(outlet).z > 0.0);
}

fn eval_mask(s: Sample, shore: Table) -> f32 {
    return 1.0 - soft_step(0.0, s.footprint, outline_distance(shore, s.position.xz, s.footprint));
}

// The level runs on a little way under the shore, and never past the rim's crest.
fn eval_level(s: Sample, shore: Table, rim_width: f32) -> f32 {
    let margin = min(0.15 * rim_width + s.footprint, 0.8 * rim_width);
    return select(DRY, table_row(shore.first).z, outline_distance(shore, s.position.xz, margin) < margin);
}

fn eval_distance(s: Sample, shore: Table) -> f32 {
    return outline_distance(shore, s.position.xz, FAR);
}

fn eval_all_water(s: Sample, other_water: f32, shore: Table, rim_width: f32) -> f32 {
    return max(other_water, eval_level(s, shore, rim_width));
}
