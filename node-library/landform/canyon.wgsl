// A canyon: a tiered escarpment profile over the distance from a meandering sine curve, with ridged noise for its side
// canyons.

struct Landform {
    height: f32,
    mask: f32,
}

fn eval(
    s: Sample,
    centre: vec2f,
    direction: f32,
    width: f32,
    depth: f32,
    floor_: f32,
    fall: f32,
    meander: f32,
    tiers: i32,
    cliff: f32,
    roughness: f32,
    seed: i32,
) -> Landform {
    let place = turned(wandering(s, centre, width, meander, seed), direction_of(-direction));
    let wave = direction_of(degrees(3.1 * place.x) + 360.0 * unit1(key_of(seed)));
    // Dividing by the gradient's length approximates the true distance, which keeps the width constant around bends.
    let offset = (place.y - 0.4 * meander * wave.y) / length(vec2f(1.0, 0.8 * meander * wave.x));
    let wall_distance = max(2.0 * abs(offset) - floor_, 0.0) / (1.0 - floor_);
    // The crests of ridged noise push the walls back, which makes side canyons.
    let reach = wall_distance
        / (1.0 + 3.2 * roughness * pow(saturate(rugged(s, 0.7 * width, 0.43, 1.0, seed) + 0.05), 3.0));
    let rise = scarps(1.25 * reach, tiers, cliff, 5.0 * s.footprint / width);
    return Landform(depth * (rise + 0.04 * reach / (1.0 + 0.3 * reach)) - 1e-3 * fall * width * place.x, 1.0 - rise);
}
