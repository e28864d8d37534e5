// Billow noise: fBm of the absolute value of a noise. Octaves that are too fine fade to their mean.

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
    let mean = moments_BASIS_SPACE.x;
    var octave = first_octave(s, wavelength, octaves, gain, lacunarity, rotation, seed);
    var sum = mean;
    loop {
        let lump = abs(noise_BASIS_SPACE(octave_lattice(s, octave)));
        sum += octave.weight * resolved(s, octave.wavelength) * (lump - mean);
        octave = next_octave_SPACE(octave);
        if spent(s, octave) {
            break;
        }
    }
    return amplitude * sum;
}
