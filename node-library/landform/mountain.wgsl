// One mountain: a warped cone with radial ridges, roughened by ridged noise.

struct Landform {
    height: f32,
    mask: f32,
}

fn eval(s: Sample, centre: vec2f, radius: f32, height: f32, ridges: i32, roughness: f32, seed: i32) -> Landform {
    let place = wandering(s, centre, radius, 1.4 * roughness, seed)
        - wandering(moved_to(s, vec3f(centre.x, 0.0, centre.y)), centre, radius, 1.4 * roughness, seed);
    // Between two ridges the face is scooped out, most half-way down.
    let turns = atan2(place.y, nonzero(place.x)) / (2.0 * PI) * f32(ridges) + unit1(key_of(seed));
    let scoop = abs(sin(PI * turns)) * smoothstep(0.0, 2.0 * s.footprint / radius, length(place));
    let rise = saturate(1.0 - length(place) * (1.0 + 0.55 * scoop * saturate(1.0 - length(place))));
    let mask = rise * rise * (1.35 - 0.35 * rise);
    let crags = rugged(s, 0.55 * radius, 0.48, 1.0, seed) - 0.6;
    return Landform(height * (mask + 2.6 * roughness * crags * mask * (1.05 - mask)), mask);
}
