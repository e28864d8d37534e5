// Cracked mud: the borders of two nested Voronoi diagrams, with plates that curl up at their rims.

struct Pattern {
    relief: Material,
    mask: f32,
    random: f32,
    height: f32,
}

const FINER = 0.5;

fn eval(s: Sample, size: f32, width: f32, branching: f32, wobble_: f32, curl: f32, relief: f32, seed: i32) -> Pattern {
    let key = key_of(seed);
    let bend = wobble_ * wobble(s, size, key);
    let plate = mosaic_at(s, size, 1.0, 0.012, bend, key);
    // Keyed by the plate, so a fine crack ends where it meets a main one.
    let piece = mosaic_at(s, FINER * size, 1.0, 0.005, bend / FINER, plate.id);
    let opening = noise3(lattice_at(s, s.position, 0.8 * size, scramble(key + 3)));
    let halves = 0.5 * width * vec2f(
        1.0 + 0.8 * opening.x,
        0.3 * saturate(2.0 * opening.y + 3.0 * branching - 1.5) * saturate(8.0 * branching),
    );

    let footprint = s.footprint / size;
    let inside = plate.edge - halves.x;
    let mask = (1.0 - on_line(plate.edge, halves.x, footprint))
        * (1.0 - on_line(FINER * piece.edge, halves.y, footprint));
    let side = shoulder(inside, max(0.025, 1.5 * footprint));
    let nick = shoulder(FINER * piece.edge, max(0.025, 1.5 * footprint)) * min(halves.y * 40.0, 0.3);
    let rim = saturate(1.0 - inside / 0.3);
    let top = 0.75 + 0.25 * curl * rim * rim + nick.x - min(halves.y * 40.0, 0.3);
    let tilt = 0.25 * (unit3(plate.id).xy - 0.5);
    let slope = (0.4 * side.y * top - side.x * curl * rim * 3.0) * plate.inwards
        + side.x * (0.5 * nick.y * piece.inwards + tilt);

    let core = saturate(1.0 - width);
    let cover = core * core * (1.0 - 1.2 * width * branching);
    let seen = resolved(s, size);
    let feature = Feature(plate.centre, plate.id, inside * size, size, core * core);
    let near = vec4f(side.x * top, mix(0.2, 1.0, mask), relief * slope);
    let material = relief_material(near, vec2f(cover * (0.73 + 0.08 * curl), mix(0.2, 1.0, cover)), seen, feature);
    return Pattern(material, mix(cover, mask, seen), mix(0.5, unit1(scramble(plate.id)), seen), material.height);
}
