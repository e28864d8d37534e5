// A mountain range: an elongated, warped envelope that is modulated by ridged noise.

struct Landform {
    height: f32,
    mask: f32,
}

fn eval(
    s: Sample,
    centre: vec2f,
    direction: f32,
    length_: f32,
    width: f32,
    height: f32,
    roughness: f32,
    seed: i32,
) -> Landform {
    let place = turned(wandering(s, centre, width, 1.3 * roughness, seed), direction_of(-direction));
    let along = saturate(1.0 - pow(abs(place.x) * 2.0 * width / length_ + 1e-9, 3.0));
    let across = saturate(1.0 - 2.0 * length(vec2f(place.y, 0.03)));
    let mask = across * across * (1.9 - 0.9 * across) * smoothstep(0.0, 1.0, along);
    let peaks = rugged(s, 0.3 * width, 0.46, 1.0, seed) - 0.65;
    return Landform(height * mask * (1.0 + 1.8 * roughness * peaks), mask);
}
