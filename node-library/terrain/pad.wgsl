fn eval_height(
    s: Sample,
    height: f32,
    outline: Table,
    cut_slope: f32,
    fill_slope: f32,
    roughness: f32,
    seed: i32,
) -> f32 {
    let level = table_row(outline.first).z;
    let is_cut = height > level;
    let slope = bank_slope(select(fill_slope, cut_slope, is_cut));
    let bank = Bank(slope, select(-1.0, 1.0, is_cut), 0.0, 0.0, roughness, seed);
    let reach = outline_reach(outline, height, bank.slope);
    let away = outline_distance(outline, s.position.xz, reach);
    if away > reach {
        return height;
    }
    return banked(outline, height, level, away, bank, bank_noise(outline, s, bank));
}

fn eval_mask(s: Sample, outline: Table) -> f32 {
    return 1.0 - soft_step(0.0, s.footprint, outline_distance(outline, s.position.xz, s.footprint));
}

fn eval_distance(s: Sample, outline: Table) -> f32 {
    return outline_distance(outline, s.position.xz, FAR);
}
