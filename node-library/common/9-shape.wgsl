// The building blocks of landforms: warped coordinates, and the profiles of escarpments.

// The sample's offset from `centre` in units of `size`, domain-warped so that no outline is a circle or a line.
fn wandering(s: Sample, centre: vec2f, size: f32, amount: f32, seed: i32) -> vec2f {
    let broad = noise3(lattice_at(s, s.position, 0.8 * size, key_of(seed + 101))).xy;
    let fine = noise3(lattice_at(s, s.position, 0.27 * size, key_of(seed + 102))).xy * resolved(s, 0.27 * size);
    return (s.position.xz - centre) / size + amount * (0.22 * broad + 0.07 * fine);
}

// An escarpment's profile, from 0 to 1 as `x` goes from 0 to 1: a concave talus slope, and then a cliff that takes this
// share of the height.
fn scarp(x: f32, cliff: f32, blur: f32) -> f32 {
    let apron = saturate(x / 0.85);
    return (1.0 - cliff) * apron * mix(0.25, 1.0, apron) + cliff * soft_step(0.88, max(0.16, blur), x);
}

// Several escarpments one above another, with a bench between each and the next.
fn scarps(x: f32, tiers: i32, cliff: f32, blur: f32) -> f32 {
    let steps = saturate(x) * f32(tiers);
    let stepped = (floor(steps) + scarp(1.3 * fract(steps), cliff, blur * f32(tiers))) / f32(tiers);
    return mix(stepped, saturate(x), saturate(blur * f32(tiers) - 0.3));
}

// What masks of soil and rock are made from, each from 0 to 1 but for the convexity, which is within ±1.
struct LandMeasures {
    steepness: f32,
    convexity: f32,
    worn: f32,
    buried: f32,
}

// `taps` are from `cross_tap`, at the radius `scale`. The depths of wear and deposit count in proportion to that.
fn land_measures(s: Sample, taps: array<f32, 5>, scale: f32, wear: f32, deposit: f32) -> LandMeasures {
    let bend = dot(taps[4] - vec4f(taps[0], taps[1], taps[2], taps[3]), vec4f(1.0)) / cross_spacing(s, scale);
    return LandMeasures(
        atan(length(cross_gradient(s, array(taps[0], taps[1], taps[2], taps[3]), scale))) / (0.5 * PI),
        bend / (abs(bend) + 0.25),
        wear / (wear + 5.0 * scale),
        deposit / (deposit + 0.1 * scale),
    );
}

// The height of a point within tilted beds, in units of their thickness, given a drift from `noise3`.
fn strata_level(s: Sample, height: f32, thickness: f32, dip: f32, direction: f32, drift: f32) -> f32 {
    let tilt = direction_of(dip);
    let downhill = direction_of(direction) * tilt.y / tilt.x * f32(all(s.period == vec2f()));
    return (height + dot(s.position.xz, downhill)) / thickness + 0.3 * drift;
}

// How far to lower the ground, in units of the beds' thickness, so that it is drawn towards the nearer face of its bed.
// That leaves a ledge at each face, and between them a cliff that is steeper in a harder bed.
fn ledge_pull(bed: Bed, hardness: f32) -> f32 {
    let half = 0.5 * bed.thickness;
    let within = bed.edge / max(half, 1e-6);
    return half * (within - pow(max(within, 1e-9), 1.0 + 4.0 * hardness)) * bed.inwards;
}
