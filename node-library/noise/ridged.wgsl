// Ridged multifractal noise: each octave is (1 − |noise|)², and is weighted by the crests of those before it.

fn eval(
    s: Sample,
    wavelength: f32,
    amplitude: f32,
    octaves: i32,
    gain: f32,
    lacunarity: f32,
    rotation: f32,
    calm: f32,
    seed: i32,
) -> f32 {
    let mean = 1.0 - 2.0 * moments_BASIS_SPACE.x + moments_BASIS_SPACE.y;
    var octave = first_octave(s, wavelength, octaves, gain, lacunarity, rotation, seed);
    var sum = 0.0;
    // How much of the next octave the crests so far let through.
    var share = 1.0;
    loop {
        let fold = 1.0 - abs(noise_BASIS_SPACE(octave_lattice(s, octave)));
        let crest = mix(mean, fold * fold, resolved(s, octave.wavelength));
        sum += octave.weight * share * crest;
        share = mix(1.0, share * crest, calm);
        octave = next_octave_SPACE(octave);
        if spent(s, octave) {
            break;
        }
    }
    // The octaves left out add their mean. On average their share decays to a steady one, which
    // makes two geometric series.
    let steady = (1.0 - calm) / (1.0 - calm * mean);
    var decaying = octave;
    decaying.gain = max(octave.gain * calm * mean, 1e-6);
    return amplitude * (sum + mean * (steady * weight_left(octave) + (share - steady) * weight_left(decaying)));
}
