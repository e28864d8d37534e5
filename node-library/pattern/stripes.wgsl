// Ripples: a sine wave whose phase is warped by noise, with phase singularities at which stripes fork.

struct Pattern {
    relief: Material,
    mask: f32,
    height: f32,
}

// Gradient noise: its gradient for each metre, and then its value.
fn drift(s: Sample, wavelength: f32, key: u32) -> vec3f {
    let noise = sloped_noise_2d(lattice_at(s, s.position, wavelength, key));
    return vec3f(noise.xz / wavelength, noise.w);
}

fn eval(s: Sample, size: f32, direction: f32, wander: f32, forking: f32, skew: f32, relief: f32, seed: i32) -> Pattern {
    let key = key_of(seed);
    let weave = weave_of(s, direction_of(direction), vec2f(size), key);
    let meander = wander * (
        2.6 * drift(s, 13.0 * size, scramble(key + 1)) + 0.3 * drift(s, 2.3 * size, scramble(key + 2))
    );
    // The phase gains the argument of a complex noise. That makes a whole turn around each zero of the noise, and there
    // a stripe forks.
    let real = vec3f(0.0, 0.0, 1.0 - forking) + 2.0 * forking * drift(s, 5.0 * size, scramble(key + 3));
    let imaginary = 2.0 * forking * drift(s, 5.0 * size, scramble(key + 4));
    let squared = max(real.z * real.z + imaginary.z * imaginary.z, 1e-6);
    let angle = vec3f((real.z * imaginary.xy - imaginary.z * real.xy) / squared, atan2(imaginary.z, nonzero(real.z)));
    let phase = 2.0 * PI * (vec3f(weave.axes[0], fract(weave.lattice.point.x)) + meander) + angle;

    let strength = squared / (squared + 0.06 * forking);
    // A second harmonic skews the wave and narrows its crest.
    let leaning = 0.3 * skew * resolved(s, 0.4 * size);
    let wave = strength * (sin(phase.z) + leaning * sin(2.0 * phase.z) - 0.4 * abs(leaning) * cos(2.0 * phase.z));
    let rate = strength * (cos(phase.z) + 2.0 * leaning * cos(2.0 * phase.z) + 0.8 * abs(leaning) * sin(2.0 * phase.z));
    let seen = resolved(s, 0.75 * size);
    let near = vec4f(0.5 + 0.4 * wave, 1.0, 0.5 * relief * size * rate * phase.xy);
    let material = relief_material(near, vec2f(0.5, 1.0), seen, plain_material().feature);
    return Pattern(material, mix(0.5, soft_step(0.0, 8.0 * s.footprint / size, sin(phase.z)), seen), material.height);
}
