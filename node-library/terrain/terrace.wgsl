// Terraces a height, by an S-curve between benches at jittered intervals.

// The height of a bench, in intervals.
fn bench(index: f32, irregularity: f32, key: u32) -> f32 {
    return index + 0.9 * irregularity * (unit1(scramble(bitcast<u32>(i32(index)) + key)) - 0.5);
}

fn eval(s: Sample, height: f32, interval: f32, sharpness: f32, offset: f32, irregularity: f32, seed: i32) -> f32 {
    let key = key_of(seed);
    let level = (height - offset) / interval;
    let index = round(level) - f32(level < bench(round(level), irregularity, key));
    let below = bench(index, irregularity, key);
    let above = bench(index + 1.0, irregularity, key);
    let t = saturate((level - below) / (above - below));
    // On a slope of 1 in 1 a terrace is as wide as its interval, so terraces fade as the footprint reaches that.
    let tightness = 0.98 * sharpness * resolved(s, interval);
    // A rational S-curve, with a slope of 1 - tightness on the bench and its inverse on the cliff.
    let centred = 2.0 * t - 1.0;
    let stepped = centred / (1.0 - tightness + tightness * abs(centred));
    return offset + interval * mix(below, above, 0.5 + 0.5 * stepped);
}
