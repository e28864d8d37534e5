// Cobbles or flagstones: the cells of a power diagram, each bevelled, domed and tilted at random.

struct Pattern {
    relief: Material,
    mask: f32,
    random: f32,
    height: f32,
}

fn eval(
    s: Sample,
    size: f32,
    jitter: f32,
    gap: f32,
    rounding: f32,
    wobble_: f32,
    unevenness: f32,
    relief: f32,
    seed: i32,
) -> Pattern {
    let key = key_of(seed);
    let tile = mosaic_at(s, size, jitter, 0.085 * rounding, wobble_ * wobble(s, size, key), key);
    let footprint = s.footprint / size;
    let inside = tile.edge - 0.5 * gap;
    let random = unit3(tile.id);
    let tilt = 0.7 * unevenness * (random.xy - 0.5);
    let crown = 0.7 * rounding;
    let top = 0.85
        - 0.3 * unevenness * random.z
        + dot(tilt, tile.from_centre)
        - crown * dot(tile.from_centre, tile.from_centre);
    let side = shoulder(inside, max(0.03 + 0.2 * rounding, 1.5 * footprint));
    let slope = side.y * top * tile.inwards + side.x * (tilt - 2.0 * crown * tile.from_centre);
    let occlusion = 1.0 - min(2.5 * abs(relief), 0.6) * (1.0 - smoothstep(-0.04, 0.07 + footprint, inside));

    // The means are fitted to bakes.
    let core = saturate(1.0 - gap - 0.07 * rounding * rounding);
    let share = core * core;
    let means = vec2f(
        share * (0.8 - 0.15 * unevenness - 0.22 * rounding),
        1.0 - min(2.5 * abs(relief), 0.6) * (1.0 - 0.87 * share),
    );
    let seen = resolved(s, size);
    let feature = Feature(tile.centre, tile.id, inside * size, size, share);
    let material = relief_material(vec4f(side.x * top, occlusion, relief * slope), means, seen, feature);
    let mask = mix(share, 1.0 - on_line(tile.edge, 0.5 * gap, footprint), seen);
    return Pattern(material, mask, mix(0.5, unit1(scramble(tile.id)), seen), material.height);
}
