// Fractional Brownian motion (fBm): a sum of octaves of noise, band-limited by the footprint.

fn eval(
    s: Sample,
    wavelength: f32,
    amplitude: f32,
    octaves: i32,
    gain: f32,
    lacunarity: f32,
    rotation: f32,
    seed: i32,
) -> f32 {
    var octave = first_octave(s, wavelength, octaves, gain, lacunarity, rotation, seed);
    var sum = 0.0;
    loop {
        sum += octave.weight * resolved(s, octave.wavelength) * noise_BASIS_SPACE(octave_lattice(s, octave));
        octave = next_octave_SPACE(octave);
        if spent(s, octave) {
            break;
        }
    }
    return amplitude * sum;
}
