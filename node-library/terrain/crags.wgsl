// Jointed rock: octaves of Voronoi blocks, each with a top that is flatter than the slope it stands on, and ledges
// along the beds of `terrain/strata`. A block's offset falls to 0 at its joints, so the ground stays continuous.

struct Crags {
    height: f32,
    mask: f32,
}

// The slope is taken over a part of a block. On a crest its forward differences still find the flank below.
fn height_at(s: Sample, tap: i32, size: f32) -> Sample {
    return corner_tap(s, tap, 0.25 * size);
}

// How far one octave of blocks raises the ground, for each metre of their size.
fn block_offset(s: Sample, size: f32, gradient: vec2f, key: u32) -> f32 {
    let block = mosaic_at(s, size, 1.0, 0.015, 0.6 * wobble(s, 1.7 * size, key), key);
    let random = unit3(block.id) - 0.5;
    let steepness = length(gradient);
    let top = dot(steepness * 0.9 * random.xy - 0.6 * gradient, block.from_centre) + 0.55 * steepness * random.z;
    // A few blocks stand far out, and most hardly at all.
    let boldness = unit1(scramble(block.id));
    let side = saturate(block.edge / max(0.09, 1.5 * s.footprint / size));
    return top * side * (0.3 + 1.1 * boldness * boldness) * resolved(s, size);
}

fn eval(
    s: Sample,
    height: array<f32, 3>,
    size: f32,
    strength: f32,
    slope: f32,
    patchiness: f32,
    octaves: i32,
    seed: i32,
    bedding: f32,
    thickness: f32,
    dip: f32,
    direction: f32,
) -> Crags {
    let ground = corner_gradient(s, height, 0.25 * size);
    let beds_key = key_of(seed);
    var key = scramble(beds_key + 7);
    let outcrops = noise3(lattice_at(s, s.position, 3.0 * size, key)).x * resolved(s, 3.0 * size)
        + 0.6 * noise3(lattice_at(s, s.position, 0.9 * size, key + 1)).x * resolved(s, 0.9 * size);
    let mask = soft_step(slope, 9.0, degrees(atan(length(ground))) * (1.0 + 0.5 * patchiness * outcrops));
    // The blocks on a cliff are no larger than those on a slope of about 55°.
    let gradient = ground * min(1.0, 1.4 / max(length(ground), 1e-6));
    var broken = height[0];
    var spacing = size;
    for (var octave = 0; octave < octaves && spacing > 1.25 * s.footprint; octave++) {
        key = scramble(key + 2);
        broken += strength * mask * spacing * block_offset(s, spacing, gradient, key);
        spacing *= 0.36;
    }

    // The ledges come last, so that they stay level across the blocks.
    let drift = noise3(lattice_at(s, s.position, 14.0 * thickness, beds_key)).x;
    let level = strata_level(s, broken, thickness, dip, direction, drift);
    let thick = bed_at(level, beds_key);
    let stepped = level - 0.5 * resolved(s, thickness) * ledge_pull(thick, unit1(thick.id));
    let thin = bed_at(5.0 * stepped, beds_key + 1);
    let finer = stepped - 0.2 * resolved(s, 0.2 * thickness) * ledge_pull(thin, unit1(thin.id));
    return Crags(broken + bedding * mask * min(strength, 1.0) * thickness * (finer - level), mask);
}
