fn eval(s: Sample, wavelength: f32, amplitude: f32, seed: i32) -> f32 {
    return amplitude
        * resolved(s, wavelength)
        * noise_gradient_SPACE(lattice_at(s, s.position, wavelength, key_of(seed)));
}
