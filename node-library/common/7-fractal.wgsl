// The octaves of fractal noise (fBm). Each is rotated and offset against the last, so that no direction or point stands
// out (Lei 2024, §2.1.2).

struct Octave {
    position: vec3f,
    wavelength: f32,
    weight: f32,
    key: u32,
    // How many octaves are still to come, this one included.
    left: i32,
    gain: f32,
    shrink: f32,
    // The (cos, sin) of the turn to the next octave.
    turn: vec2f,
}

// The sum of the weights of this octave and those after it.
fn weight_left(octave: Octave) -> f32 {
    return octave.weight * (1.0 - pow(octave.gain, f32(octave.left))) / (1.0 - octave.gain);
}

// The weights of all the octaves add up to 1.
fn first_octave(
    s: Sample,
    wavelength: f32,
    octaves: i32,
    gain: f32,
    lacunarity: f32,
    rotation: f32,
    seed: i32,
) -> Octave {
    // A turned lattice would no longer repeat along the axes.
    let turn = select(direction_of(rotation), vec2f(1.0, 0.0), any(s.period > vec2f()));
    var octave = Octave(
        s.position,
        wavelength,
        1.0,
        key_of(seed),
        octaves,
        clamp(gain, 1e-6, 0.999),
        1.0 / lacunarity,
        turn,
    );
    octave.weight = 1.0 / weight_left(octave);
    return octave;
}

fn next_octave_2d(last: Octave) -> Octave {
    var octave = last;
    let across = turned(last.position.xz, last.turn);
    octave.position = vec3f(across.x, last.position.y, across.y);
    octave.wavelength *= last.shrink;
    octave.weight *= last.gain;
    octave.key = scramble(last.key + 1);
    octave.left -= 1;
    return octave;
}

fn next_octave_3d(last: Octave) -> Octave {
    var octave = next_octave_2d(last);
    octave.position = vec3f(turned(octave.position.xy, last.turn), octave.position.z);
    return octave;
}

fn octave_lattice(s: Sample, octave: Octave) -> Lattice {
    return lattice_at(s, octave.position, octave.wavelength, octave.key);
}

// Whether the sum can stop: no octaves are left, or this one is too fine for the footprint.
fn spent(s: Sample, octave: Octave) -> bool {
    return octave.left <= 0 || octave.wavelength <= 1.25 * s.footprint;
}

// Ten octaves of simplex fBm, mostly within ±1. With `fold` at 1 it is ridged, and lies mostly from 0 to 1.
fn rugged(s: Sample, wavelength: f32, gain: f32, fold: f32, seed: i32) -> f32 {
    var octave = first_octave(s, 1.4 * wavelength, 10, gain, 2.03, 37.0, seed);
    var sum = 0.0;
    loop {
        let noise = noise_simplex_2d(octave_lattice(s, octave));
        sum += octave.weight
            * resolved(s, octave.wavelength)
            * mix(2.0 * noise, 1.6 * (moments_simplex_2d.x - abs(noise)), fold);
        octave = next_octave_2d(octave);
        if spent(s, octave) {
            break;
        }
    }
    return sum + 0.5 * fold;
}
