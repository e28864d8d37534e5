// Fills up to the road, and then cuts down to it.

fn eval_height(
    s: Sample,
    height: f32,
    line: Table,
    cut_slope: f32,
    fill_slope: f32,
    roughness: f32,
    seed: i32,
) -> f32 {
    var land = height;
    var bank = Bank(bank_slope(fill_slope), -1.0, 0.0, 0.0, roughness, seed);
    loop {
        land = banked_along(line, s, land, bank).height;
        if bank.sign > 0.0 {
            break;
        }
        bank.slope = bank_slope(cut_slope);
        bank.sign = 1.0;
    }
    return land;
}

fn eval_height_with_gaps(
    s: Sample,
    height: f32,
    gaps: f32,
    line: Table,
    cut_slope: f32,
    fill_slope: f32,
    roughness: f32,
    seed: i32,
) -> f32 {
    let land = eval_height(s, height, line, cut_slope, fill_slope, roughness, seed);
    return select(land, min(land, height), gaps > height);
}

fn eval_mask(s: Sample, line: Table) -> f32 {
    return within_line(line, s);
}

fn eval_banks(
    s: Sample,
    height: f32,
    line: Table,
    width: f32,
    cut_slope: f32,
    fill_slope: f32,
    roughness: f32,
    seed: i32,
) -> f32 {
    let land = eval_height(s, height, line, cut_slope, fill_slope, roughness, seed);
    return smoothstep(0.0, 1.0, abs(land - height) / (0.1 * width)) * (1.0 - within_line(line, s));
}

fn eval_distance(s: Sample, line: Table) -> f32 {
    return nearest_point(line, s.position.xz, FAR).gap;
}

fn eval_along(s: Sample, line: Table) -> f32 {
    return nearest_point(line, s.position.xz, FAR).along;
}
