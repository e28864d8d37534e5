// Derivative-damped fBm: each octave is weakened where those before it are steep, which looks eroded.

fn eval(s: Sample, wavelength: f32, amplitude: f32, octaves: i32, gain: f32, damping: f32, seed: i32) -> f32 {
    var octave = first_octave(s, wavelength, octaves, gain, 2.0, 37.0, seed);
    // The first octave is rotated too, or its cells would show.
    let across = turned(s.position.xz, octave.turn);
    octave.position = vec3f(across.x, 0.0, across.y);
    var sum = 0.0;
    // The gradient of the octaves so far, in the frame of the next.
    var slope = vec2f();
    var kept = 1.0;
    loop {
        let noise = resolved(s, octave.wavelength) * sloped_noise_2d(octave_lattice(s, octave));
        sum += octave.weight * kept * clamp(noise.w, -1.0, 1.0);
        slope = turned(slope + kept * noise.xz, octave.turn);
        kept = 1.0 / (1.0 + damping * dot(slope, slope));
        octave = next_octave_2d(octave);
        if spent(s, octave) {
            break;
        }
    }
    return amplitude * sum;
}
