// Cuts ledges into a height along tilted beds of random thickness and hardness.

struct Strata {
    height: f32,
    hardness: f32,
}

fn eval(s: Sample, height: f32, thickness: f32, amount: f32, dip: f32, direction: f32, seed: i32) -> Strata {
    let key = key_of(seed);
    let tilt = direction_of(dip);
    let downhill = direction_of(direction) * tilt.y / tilt.x * f32(all(s.period == vec2f()));
    let drift = noise3(lattice_at(s, s.position, 14.0 * thickness, key));
    let level = (height + dot(s.position.xz, downhill)) / thickness + 0.3 * drift.x;
    let bed = bed_at(level, key);
    let hardness = unit1(bed.id);
    // The ground near a face between two beds is drawn towards it, which leaves a ledge there and a cliff between.
    let half = 0.5 * bed.thickness;
    let within = bed.edge / max(half, 1e-6);
    let pull = half * (within - pow(max(within, 1e-9), 1.0 + 4.0 * hardness));
    let seen = resolved(s, thickness) * saturate(0.85 + 0.5 * drift.y);
    return Strata(height - amount * seen * thickness * pull * bed.inwards, mix(0.5, hardness, resolved(s, thickness)));
}
