// Brickwork: offset courses of rounded rectangles, each shaped by its signed distance and tilted at random.

struct Pattern {
    relief: Material,
    mask: f32,
    random: f32,
    height: f32,
}

fn eval(
    s: Sample,
    size: vec2f,
    bond: f32,
    gap: f32,
    rounding: f32,
    wobble_: f32,
    unevenness: f32,
    relief: f32,
    seed: i32,
) -> Pattern {
    // When tiling, the courses must come in pairs.
    let tiling = s.period > vec2f();
    let wrap = select(vec2f(), vec2f(1.0, 2.0) * max(round(s.period / (size * vec2f(1.0, 2.0))), vec2f(1.0)), tiling);
    let pitch = select(size, s.period / max(wrap, vec2f(1.0)), tiling);
    let width = min(pitch.x, pitch.y);
    let key = key_of(seed);
    let point = (s.position.xz + wobble_ * width * wobble(s, width, key)) / pitch;
    let shift = vec2f(bond * 2.0 * fract(0.5 * floor(point.y)), 0.0);
    let cell = floor(point + shift);
    let id = scramble(cell_bits(Lattice(vec3f(), wrap, key), vec3f(cell.x, 0.0, cell.y)));
    let random = unit3(id);

    // From here on, lengths are in widths. A brick twists only as far as its joint has room.
    let half = 0.5 * pitch / width;
    let twist = normalize(vec2f(1.0, unevenness * gap * (unit1(scramble(id + 1)) - 0.5) / max(half.x, half.y)));
    let from_centre = turned((point + shift - cell - 0.5) * 2.0 * half, twist);
    let radius = 0.02 + 0.25 * rounding;
    let past_core = abs(from_centre) - half + 0.5 * gap + radius;
    let corner = max(past_core, vec2f());
    let inside = radius - length(corner) - min(max(past_core.x, past_core.y), 0.0);
    let inwards = -sign(from_centre)
        * select(step(past_core.yx, past_core), corner / max(length(corner), 1e-9), any(past_core > vec2f()));

    let footprint = s.footprint / width;
    let tilt = 0.5 * unevenness * (random.xy - 0.5) / half;
    let top = 0.85 - 0.3 * unevenness * random.z + 0.5 * dot(tilt, from_centre);
    let side = shoulder(inside, max(0.03 + 0.2 * rounding, 1.5 * footprint));
    let shade = min(3.0 * abs(relief), 0.6);
    let near = vec4f(
        side.x * top,
        1.0 - shade * (1.0 - smoothstep(-0.04, 0.05 + footprint, inside)),
        relief * (side.y * top * inwards + 0.5 * side.x * tilt),
    );

    let body = 2.0 * half - gap;
    let share = (body.x * body.y - (4.0 - PI) * radius * radius) / (4.0 * half.x * half.y);
    let means = vec2f(share * (0.83 - 0.15 * unevenness - 0.12 * rounding), 1.0 - shade * (1.0 - 0.93 * share));
    let seen = resolved(s, width);
    let material = relief_material(
        near,
        means,
        seen,
        Feature((cell + 0.5 - shift) * pitch, id, inside * width, width, share),
    );
    let mask = mix(share, 1.0 - on_line(inside + 0.5 * gap, 0.5 * gap, footprint), seen);
    return Pattern(material, mask, mix(0.5, unit1(scramble(id)), seen), material.height);
}
