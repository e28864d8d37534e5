struct Landform {
    height: f32,
    mask: f32,
}

fn eval(s: Sample, height: f32, line: Table, flat_: f32, roundness: f32, roughness: f32, seed: i32) -> Landform {
    let relief = relief_along(line, s, height, 1.0, vec2f(flat_, roundness), roughness, seed);
    return Landform(relief.height, relief.mask);
}
