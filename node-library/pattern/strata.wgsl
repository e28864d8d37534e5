// Sedimentary rock: five nested scales of tilted and folded beds, broken by Voronoi joints.

struct Pattern {
    relief: Material,
    mask: f32,
    random: f32,
    height: f32,
}

fn eval(s: Sample, size: f32, dip: f32, direction: f32, folding: f32, joints: f32, relief: f32, seed: i32) -> Pattern {
    var key = key_of(seed);
    let tilt = direction_of(dip);
    let downhill = direction_of(direction) * tilt.y / tilt.x * f32(all(s.period == vec2f()));
    let folds = noise3(lattice_at(s, s.position, 150.0 * size, key)).x * 14.0
        + noise3(lattice_at(s, s.position, 11.0 * size, key + 1)).x * 1.1;
    let ragged = wobble(s, 2.5 * size, key) * resolved(s, 1.5 * size);
    let level = (s.position.y + dot(s.position.xz, downhill)) / size + folding * folds + 0.7 * ragged.x;

    // The scales of bedding, the thickest first. The third is the one that the joints break.
    var thickness = 25.0;
    var tone = 0.5;
    var near = vec4f(0.0, 1.0, 0.0, 0.0);
    var solid = 1.0;
    var bed_id = 0u;
    for (var order = 0; order < 5; order++) {
        key = scramble(key + 2);
        let bed = bed_at(level / thickness, key);
        let random = unit3(bed.id);
        let footprint = s.footprint / (size * thickness);
        let seen = resolved(s, size * thickness);
        // A ledge comes and goes along its length.
        let lasting = saturate(
            0.7 + noise3(lattice_at(s, s.position, 5.0 * size * thickness, bed.id ^ bed.neighbour)).x
        );
        let strength = seen * lasting * select(1.0, 0.6, order > 2);
        // Of two beds, the one that stands out has a rounded edge, and shades the other, most from above.
        let protrusion = random.y - unit3(bed.neighbour).y;
        let near_face = 1.0 - saturate(bed.edge / max(0.05 + 0.35 * abs(protrusion), 1.5 * footprint));
        let shade = 2.5 * relief * sqrt(max(-protrusion, 0.0)) * near_face * select(1.0, 0.4, bed.inwards > 0.0);
        tone += (random.x - 0.5) * seen * select(0.36, 0.2, order > 2);
        near += vec4f(0.35 * (random.y - 0.5) * seen, -near.y * min(shade, 0.85) * strength, 0.0, 0.0);
        near.z += (5.0 * max(protrusion, 0.0) * near_face * bed.inwards + 1.5 * (random.z - 0.5)) * strength;
        solid *= 1.0 - strength * on_line(bed.edge, 0.02 * random.z * random.z, footprint + 0.02);
        bed_id = select(bed_id, bed.id, order == 2);
        thickness *= 0.2;
    }

    let spacing = 2.2 * size;
    let block = mosaic_at(s, spacing, 1.0, 0.02, ragged, bed_id);
    let random = unit3(block.id) - 0.5;
    let seen = resolved(s, size) * joints;
    let corner = shoulder(block.edge, max(0.08, 1.5 * s.footprint / spacing));
    let crack = on_line(block.edge, 0.014 * saturate(0.5 + 9.0 * ragged.y), s.footprint / spacing + 0.012);
    solid *= 1.0 - joints * mix(0.025, crack, resolved(s, size));
    let aside = (0.1 * corner.y * block.inwards + 2.4 * random.xy) * seen;

    var material = relief_material(
        vec4f(0.5 + near.x + 0.2 * random.z * seen, near.y * mix(0.15, 1.0, solid), relief * aside),
        vec2f(),
        1.0,
        plain_material().feature,
    );
    material.bump.y = relief * near.z;
    return Pattern(material, solid, saturate(tone + 0.25 * random.z * seen), material.height);
}
