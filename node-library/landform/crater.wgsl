struct Landform {
    height: f32,
    mask: f32,
}

fn eval(s: Sample, centre: vec2f, radius: f32, depth: f32, rim: f32, floor_: f32, peak: f32, roughness: f32, seed: i32) -> Landform {
    let rubble = roughness * rugged(s, 0.45 * radius, 0.52, 0.0, seed);
    let out = length(wandering(s, centre, radius, 0.5 * roughness, seed)) * (1.0 + 0.08 * rubble);
    let wall = saturate((out - floor_) / (1.0 - floor_));
    // Debris thins as the cube of the distance (McGetchin, Settle and Head 1973).
    let mask = (1.0 - smoothstep(2.0, 4.0, out)) / pow(max(out, 1.0), 3.0);
    let bowl = (depth + rim) * (wall * wall - 1.0) + peak * depth * (1.0 - smoothstep(0.0, 0.25, out)) * (1.0 + rubble);
    return Landform(rim * mask * (1.0 + 0.35 * rubble * wall) + bowl, mask);
}
