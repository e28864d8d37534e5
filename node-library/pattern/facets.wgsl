// Fractured rock: nested octaves of 3D Voronoi cells, each with a random tilt and offset.

struct Pattern {
    relief: Material,
    mask: f32,
    random: f32,
    height: f32,
}

const SHRINK = 0.36;

struct Block {
    id: u32,
    neighbour: u32,
    // The distance to the break between the two, in cells, and its gradient.
    edge: f32,
    inwards: vec3f,
}

// Sites stay near enough to the middles of their cells for a search of eight cells to suffice.
fn block_at(lattice: Lattice) -> Block {
    let first = floor(lattice.point - 0.5);
    var nearest = vec4f(9.0);
    var second = vec4f(9.0);
    var ids = vec2u();
    for (var corner = 0; corner < 8; corner++) {
        let cell = first + vec3f(vec3(corner & 1, (corner >> 1) & 1, corner >> 2));
        let bits = cell_bits(lattice, cell);
        let away = cell + 0.1 + 0.8 * unit3(bits) - lattice.point;
        let site = vec4f(away, dot(away, away));
        ids = select(select(ids, vec2(ids.x, bits), site.w < second.w), vec2(bits, ids.x), site.w < nearest.w);
        second = select(select(second, site, site.w < second.w), nearest, site.w < nearest.w);
        nearest = select(nearest, site, site.w < nearest.w);
    }
    let between = nearest.xyz - second.xyz;
    let apart = max(length(between), 1e-6);
    return Block(scramble(ids.x), scramble(ids.y), (second.w - nearest.w) / (2.0 * apart), between / apart);
}

fn eval(s: Sample, size: f32, octaves: i32, stretch: f32, cracks: f32, relief: f32, seed: i32) -> Pattern {
    // A fractal domain warp makes every break ragged. It is sheared with height, which does not break tiling.
    var ragged = vec3f();
    var width = 0.45 * size;
    for (var octave = 0; octave <= octaves && width > 1.25 * s.footprint; octave++) {
        let lattice = lattice_at(s, s.position + s.position.y * vec3f(0.7, 0.0, -0.6), width, key_of(seed + octave));
        ragged += 0.13 * width * resolved(s, width) * fits_tile(s, width) * noise3(lattice);
        width *= SHRINK;
    }
    let position = (s.position + ragged) / vec3f(1.0, stretch, 1.0);

    var key = key_of(seed);
    var weight = 1.0;
    var bump = vec3f();
    // `marks` holds height and tone, and `open` holds occlusion and mask.
    var marks = vec2f(0.5);
    var open = vec2f(1.0);
    width = size;
    for (var octave = 0; octave < octaves && width > 1.25 * s.footprint; octave++) {
        // Each lattice is sheared at random, which hides its axes.
        let lean = 0.7 * (unit3(key) - 0.5) * vec3f(1.0, 0.0, 1.0);
        let block = block_at(lattice_at(s, position + position.y * lean, width, key));
        let seen = weight * resolved(s, width) * fits_tile(s, width);
        let footprint = s.footprint / width;
        let random = unit3(scramble(block.id)) - 0.5;
        // Of two blocks, the one that stands out has a bevel, and the other lies in its shade.
        let protrusion = unit1(block.id) - unit1(block.neighbour);
        let near_break = 1.0 - saturate(block.edge / max(0.03 + 0.2 * abs(protrusion), 1.5 * footprint));
        let opening = saturate(3.0 * (unit1(block.id ^ block.neighbour) + cracks - 1.0));
        let crack = on_line(block.edge, 0.008 * opening, footprint + 0.008);
        bump += seen * (
            2.0 * random * vec3f(1.0, inverseSqrt(stretch), 1.0)
                + 5.0 * max(protrusion, 0.0) * near_break * block.inwards
        );
        marks += seen * vec2f(0.45, 0.3) * (vec2f(unit1(block.id), unit1(scramble(block.id + 1))) - 0.5);
        open *= 1.0 - seen * vec2f(
            max(1.3 * relief * sqrt(max(-protrusion, 0.0)) * near_break * near_break, 0.8 * crack),
            crack,
        );
        // Keyed by the block, so that the finer breaks end at its faces.
        key = select(scramble(key), block.id, seen > 0.0);
        width *= SHRINK;
        weight *= 0.88;
    }
    var material = relief_material(vec4f(marks.x, open.x, 0.0, 0.0), vec2f(), 1.0, plain_material().feature);
    material.bump = relief * bump;
    return Pattern(material, open.y, saturate(marks.y), material.height);
}
