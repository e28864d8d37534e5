// An island: a radial falloff whose coastline is warped by noise, with ridged hills on it.

struct Landform {
    height: f32,
    mask: f32,
}

fn eval(s: Sample, centre: vec2f, radius: f32, height: f32, depth: f32, roughness: f32, seed: i32) -> Landform {
    let inland = 1.0
        - length(wandering(s, centre, radius, 2.0 * roughness, seed))
        + 0.6 * roughness * rugged(s, 0.8 * radius, 0.53, 0.0, seed);
    let rise = max(inland, 0.0);
    let hills = rise
        * (0.25 + 0.75 * rise)
        * (1.0 + 1.4 * roughness * (rugged(s, 0.6 * radius, 0.48, 1.0, seed + 1) - 0.6));
    return Landform(
        height * hills - depth * (1.0 - exp(2.0 * min(inland, 0.0))),
        soft_step(0.0, s.footprint / radius, inland),
    );
}
