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
