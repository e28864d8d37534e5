// Grass seen from above: layers of rotated lattices, with a fan of blades in each cell.

struct Pattern {
    relief: Material,
    mask: f32,
    random: f32,
    height: f32,
}

// A cell holds one tuft, which fans out from its rim. Blades are this many of their widths apart at their tips.
const ROOM = 7.0;
// The share of a cell that its blades cover, fitted to bakes.
const FULL = 0.064;

struct Blade {
    id: u32,
    cover: f32,
    // From 0 at the root to 1 at the tip.
    along: f32,
    gradient: vec2f,
}

// `place` is in cells from the middle of the cell, and the tuft leans along `heading`.
fn blade_at(place: vec2f, heading: vec2f, tuft: u32, width: f32, footprint: f32) -> Blade {
    let from_root = turned(place, heading * vec2f(1.0, -1.0)) + vec2f(0.48, 0.0);
    let reach = max(length(from_root), 1e-4);
    let angle = atan2(from_root.y, max(from_root.x, 1e-4));
    let spacing = ROOM * width;
    let lane = angle * (1.0 - 0.5 * reach) / spacing + 0.7 * (unit1(tuft) - 0.5) * reach / spacing;
    let id = scramble(tuft + bitcast<u32>(i32(floor(lane))));
    let random = unit3(id);
    // No blade leaves the circle within the cell.
    let along = reach / max(0.96 * cos(angle) * mix(0.55, 1.0, random.x), 1e-4);
    let lane_width = spacing * reach / (1.0 - 0.5 * min(reach, 1.0));
    let lateral = (fract(lane) - 0.5 - 0.7 * mix(0.5 - random.z, random.y - 0.5, along)) * lane_width;
    let half_width = 0.5
        * width
        * saturate(1.0 - along * along * along)
        * saturate(5.0 * reach - 1.2 * fract(9.0 * random.y));
    // It rises, arches over, and is folded along its midrib.
    let slopes = vec2f(mix(0.7, -0.35, saturate(along)), 1.6 * (fract(7.0 * random.z) - 0.5) + 0.3 * sign(lateral));
    return Blade(
        id,
        on_line(abs(lateral), half_width, footprint),
        saturate(along),
        turned(turned(slopes, from_root / reach), heading),
    );
}

fn eval(
    s: Sample,
    size: f32,
    width: f32,
    density: f32,
    layers: i32,
    direction: f32,
    combing: f32,
    seed: i32,
) -> Pattern {
    let seen = resolved(s, 3.0 * width * size);
    let wind = direction_of(direction) * combing;
    var key = key_of(seed);
    var turn = vec2f(0.8, 0.6);
    var ground = vec4f(0.0, 0.25, 0.0, 0.0);
    var mask_and_random = vec2f(0.0, 0.5);
    if seen > 0.0 {
        for (var layer = 0; layer < layers; layer++) {
            let weave = weave_of(s, turn, vec2f(size), key);
            let tuft = weave_bits(weave, floor(weave.lattice.point.xz));
            let random = unit3(scramble(tuft));
            let heading = normalize(wind + (1.0 - combing) * normalize(random.xy - 0.4999) + 1e-6);
            let blade = blade_at(
                turned(fract(weave.lattice.point.xz) - 0.5, turn),
                heading,
                tuft,
                width,
                s.footprint / size,
            );
            let cover = blade.cover * f32(random.z * 0.9999 < density);
            let level = (f32(layer) + 1.0) / f32(layers) * mix(0.3, 1.0, blade.along);
            ground = mix(ground, vec4f(level, mix(0.25, 1.0, saturate(1.9 * level)), blade.gradient), cover);
            mask_and_random = mix(mask_and_random, vec2f(1.0, unit1(scramble(blade.id))), cover);
            key = scramble(key + 1);
            turn = turned(turn, vec2f(0.28, 0.96));
        }
    }
    // A layer shows where those above it do not, which makes its mean rank a geometric sum.
    let share = max(density * FULL, 1e-4);
    let bare = pow(1.0 - share, f32(layers));
    let level = 0.69 * max(1.0 - (1.0 - share) * (1.0 - bare) / (share * f32(layers)), 0.0);
    let material = relief_material(ground, vec2f(level, 0.25 + 1.25 * level), seen, plain_material().feature);
    mask_and_random = mix(vec2f(1.0 - bare, 0.5), mask_and_random, seen);
    return Pattern(material, mask_and_random.x, mask_and_random.y, material.height);
}
