// A volcano: a cone with exponentially concave flanks, and a crater.

struct Landform {
    height: f32,
    mask: f32,
}

fn eval(
    s: Sample,
    centre: vec2f,
    radius: f32,
    height: f32,
    crater: f32,
    crater_depth: f32,
    sweep: f32,
    roughness: f32,
    seed: i32,
) -> Landform {
    let lumps = roughness * rugged(s, 0.3 * radius, 0.5, 0.0, seed);
    let exact = distance(s.position.xz, centre) / radius;
    let radial = mix(exact, length(wandering(s, centre, radius, roughness, seed)), smoothstep(0.0, 0.6, exact))
        * (1.0 + 0.2 * lumps);
    let down = saturate((radial - crater) / (1.0 - crater));
    let cone = (1.0 - down) * exp(-sweep * down) * (1.0 - smoothstep(0.7, 1.0, down));
    let wall = saturate(radial / max(crater, 1e-6));
    return Landform(
        height * (cone * (1.0 + 0.06 * lumps) - crater_depth * (1.0 - wall * wall * wall)),
        1.0 - soft_step(crater, s.footprint / radius, radial),
    );
}
