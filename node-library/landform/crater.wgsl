// An impact crater: a radial profile of a parabolic bowl, a central peak, a rim and an ejecta blanket.

struct Landform {
    height: f32,
    mask: f32,
}

fn eval(
    s: Sample,
    centre: vec2f,
    radius: f32,
    depth: f32,
    rim: f32,
    floor_: f32,
    peak: f32,
    roughness: f32,
    seed: i32,
) -> Landform {
    let rubble = roughness * rugged(s, 0.45 * radius, 0.52, 0.0, seed);
    let radial = length(wandering(s, centre, radius, 0.5 * roughness, seed)) * (1.0 + 0.08 * rubble);
    let wall = saturate((radial - floor_) / (1.0 - floor_));
    // Debris thins as the cube of the distance (McGetchin, Settle and Head 1973).
    let mask = (1.0 - smoothstep(2.0, 4.0, radial)) / pow(max(radial, 1.0), 3.0);
    let bowl = (depth + rim) * (wall * wall - 1.0)
        + peak * depth * (1.0 - smoothstep(0.0, 0.25, radial)) * (1.0 + rubble);
    return Landform(rim * mask * (1.0 + 0.35 * rubble * wall) + bowl, mask);
}
