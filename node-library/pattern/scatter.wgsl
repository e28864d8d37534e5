// Scattered stones, by texture bombing: layers of jittered lattices of growing size, with at most one stone in each
// cell.

struct Pattern {
    relief: Material,
    mask: f32,
    random: f32,
    height: f32,
}

struct Piece {
    id: u32,
    // The offset from its centre to the sample, in cells.
    offset: vec2f,
    // Transforms that offset to the piece's own space, where its outline is about the unit circle.
    axes: mat2x2f,
    // The gradient of the radial coordinate in that space, and then that coordinate, which is 1 on the outline.
    out: vec3f,
}

const ABSENT = 9.0;

fn piece_at(lattice: Lattice, cell: vec2f, density: f32, angularity: f32, elongation: f32) -> Piece {
    let bits = cell_bits(lattice, vec3f(cell.x, 0.0, cell.y));
    let id = scramble(bits);
    let place = unit3(bits);
    let form = unit3(id);
    let offset = lattice.point.xz - cell - place.xy;
    // A piece stays within half a cell of its centre, so that four cells hold all that can reach the sample.
    let along = normalize(form.xy - 0.4999) / mix(0.36, 0.48, form.z);
    let axes = mat2x2f(along, vec2f(-along.y, along.x) * mix(1.0, elongation, fract(7.0 * form.z)));
    let own = offset * axes;

    // A hexagon whose six sides lie at random distances.
    let normals = mat3x2f(1.0, 0.0, 0.42, 0.907, -0.6, 0.8);
    let reach = own * normals;
    let sides = select(
        -1.0 / mix(vec3f(0.55), vec3f(0.9), fract(13.0 * place)),
        1.0 / mix(vec3f(0.55), vec3f(0.9), fract(17.0 * form)),
        reach > vec3f(),
    );
    let outs = reach * sides;
    let most = max(outs.x, max(outs.y, outs.z));
    let round = vec3f(own / max(length(own), 1e-6), length(own)) / 0.86;
    let out = mix(round, vec3f(normals * (sides * step(vec3f(most), outs)), most), 0.25 + 0.75 * angularity);
    return Piece(id, offset, axes, select(vec3f(0.0, 0.0, ABSENT), out, place.z * 0.9999 < density));
}

// The gradient in the piece's own space, and then the height from 0 to 1.
fn piece_relief(piece: Piece, angularity: f32, blur: f32) -> vec3f {
    let out = min(piece.out.z, 1.0);
    let rise = sqrt(1.0 - out * out);
    let dome = vec3f(-out / max(rise, 0.3 + blur) * piece.out.xy, rise);
    // A broken stone is the lowest of three planes on top, and its steep sides.
    let own = piece.offset * piece.axes;
    let a = 1.6 * (unit3(scramble(piece.id + 1)) - 0.5);
    let b = 1.6 * (unit3(scramble(piece.id + 2)) - 0.5);
    var broken = vec3f(-2.6 * piece.out.xy, 2.6 * (1.0 - out));
    let faces = mat3x2f(a.xy, b.xy, vec2f(a.z, b.z));
    let levels = own * faces + vec3f(0.8, 0.9, 1.0);
    broken = select(broken, vec3f(faces[0], levels.x), levels.x < broken.z);
    broken = select(broken, vec3f(faces[1], levels.y), levels.y < broken.z);
    broken = select(broken, vec3f(faces[2], levels.z), levels.z < broken.z);
    return mix(dome, broken, smoothstep(0.1, 0.9, angularity));
}

fn eval(
    s: Sample,
    size: f32,
    density: f32,
    layers: i32,
    spread: f32,
    angularity: f32,
    elongation: f32,
    relief: f32,
    seed: i32,
) -> Pattern {
    // The share that one layer covers and the share that it shades, fitted to bakes.
    let slimness = select(1.0, log(elongation) / (elongation - 1.0), elongation > 1.01);
    let share = 1.0 - exp(-density * slimness * mix(0.43, 0.345, angularity));
    let shade = min(1.5 * abs(relief), 0.6);
    let growth = pow(spread, 1.0 / max(f32(layers - 1), 1.0));
    var width = size / select(spread, 1.0, layers == 1);
    var key = key_of(seed);
    // `ground` holds height, occlusion and gradient, and `marks` holds the mask and the random number.
    var ground = vec4f(0.0, 1.0, 0.0, 0.0);
    var marks = vec2f(0.0, 0.5);
    var feature = plain_material().feature;
    for (var layer = 0; layer < layers; layer++) {
        let lattice = lattice_at(s, s.position, width, key);
        let seen = resolved(s, 0.7 * width);
        let first = floor(lattice.point.xz - 0.5);
        var chosen = Piece(0, vec2f(), mat2x2f(1.0, 0.0, 0.0, 1.0), vec3f(0.0, 0.0, ABSENT));
        var best = -ABSENT;
        var shadow = 0.0;
        if seen > 0.0 {
            for (var corner = 0; corner < 4; corner++) {
                let piece = piece_at(
                    lattice,
                    first + vec2f(vec2(corner & 1, corner >> 1)),
                    density,
                    angularity,
                    elongation,
                );
                let rank = select(-piece.out.z, unit1(piece.id), piece.out.z < 1.0);
                let within_reach = 1.0 - smoothstep(0.4, 0.5, max(abs(piece.offset.x), abs(piece.offset.y)));
                shadow = max(shadow, (1.0 - smoothstep(0.9, 1.55, piece.out.z)) * within_reach);
                if rank > best {
                    chosen = piece;
                    best = rank;
                }
            }
        }
        let blur = s.footprint / width * length(chosen.axes * chosen.out.xy);
        let inside = (1.0 - chosen.out.z) * width / max(length(chosen.axes * chosen.out.xy), 2.0);
        let cover = mix(share, soft_step(0.0, s.footprint, inside), seen);
        let form = piece_relief(chosen, angularity, blur);
        let height_scale = 0.7 * width / size;
        let foot = 0.3 * f32(layer) / f32(layers);
        let near = vec4f(
            foot + height_scale * form.z,
            1.0 - 0.35 * shade * saturate(1.0 - 1.6 * form.z),
            0.6 * relief * (chosen.axes * form.xy),
        );
        ground.y *= 1.0 - shade * mix(0.62 * share, shadow, seen);
        ground = mix(
            ground,
            mix(vec4f(foot + mix(0.66, 0.53, angularity) * height_scale, 1.0 - 0.06 * shade, 0.0, 0.0), near, seen),
            cover,
        );
        marks = mix(marks, vec2f(1.0, mix(0.5, unit1(scramble(chosen.id)), seen)), cover);

        let pitch = select(vec2f(width), s.period / max(lattice.wrap, vec2f(1.0)), lattice.wrap > vec2f());
        let own = Feature(
            s.position.xz - chosen.offset * pitch,
            chosen.id,
            inside,
            width,
            1.0 - pow(1.0 - share, f32(layers)),
        );
        feature = either_feature(
            feature,
            own,
            inside > min(feature.inside, 0.0) || feature.share == 0.0 || seen == 0.0,
        );
        width *= growth;
        key = scramble(key + 1);
    }
    let material = relief_material(ground, vec2f(), 1.0, feature);
    return Pattern(material, marks.x, marks.y, material.height);
}
