// Cuts ledges into a height along tilted beds of random thickness and hardness.

struct Strata {
    height: f32,
    hardness: f32,
}

fn eval(s: Sample, height: f32, thickness: f32, amount: f32, dip: f32, direction: f32, seed: i32) -> Strata {
    let key = key_of(seed);
    let drift = noise3(lattice_at(s, s.position, 14.0 * thickness, key));
    let bed = bed_at(strata_level(s, height, thickness, dip, direction, drift.x), key);
    let hardness = unit1(bed.id);
    let seen = resolved(s, thickness) * saturate(0.85 + 0.5 * drift.y);
    let stepped = height - amount * seen * thickness * ledge_pull(bed, hardness);
    return Strata(stepped, mix(0.5, hardness, resolved(s, thickness)));
}
