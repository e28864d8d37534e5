// Procedural gullies, with no simulation: octaves of phasor noise whose stripes run downhill. Each octave follows the
// slope that those before it leave.

struct Gullied {
    height: f32,
    mask: f32,
}

fn height_at(s: Sample, tap: i32, size: f32) -> Sample {
    return corner_tap(s, tap, 0.3 * size);
}

// Stripes that run down the slope, as the cosine and sine of their phase. Each corner of a cell has a wave of its own
// random phase, so the stripes need only follow the slope locally.
fn stripes(lattice: Lattice, across: vec2f) -> vec2f {
    let bits = floor_bits(lattice, floor(lattice.point) * vec3f(1.0, 0.0, 1.0));
    let inside = fract(lattice.point.xz);
    let phases = 2.0 * PI * (
        dot(inside, across) - vec4f(0.0, across, across.x + across.y) + vec4f(bits >> vec4(8)) * 0x1p-24f
    );
    let t = vec3f(smoothstep(0.0, 1.0, inside.x), 0.0, smoothstep(0.0, 1.0, inside.y));
    let sum = vec2f(floor_mix(cos(phases), t), floor_mix(sin(phases), t));
    return sum / max(length(sum), 0.5);
}

fn eval(s: Sample, height: array<f32, 3>, size: f32, strength: f32, octaves: i32, seed: i32) -> Gullied {
    let ground = corner_gradient(s, height, 0.3 * size);
    // The effect fades on level ground, which has no downhill, and is capped on cliffs, which it would shred.
    let steepness = strength * min(length(ground), 0.8) * smoothstep(0.04, 0.3, length(ground));
    var gradient = ground;
    var key = key_of(seed);
    var wavelength = size;
    var weight = 1.0;
    var cut = vec2f();
    for (var octave = 0; octave < octaves && wavelength > 1.25 * s.footprint; octave++) {
        let across = vec2f(-gradient.y, gradient.x) / max(length(gradient), 1e-6);
        let wave = stripes(lattice_at(s, s.position, 1.4 * wavelength, key), 1.4 * across)
            * weight
            * resolved(s, wavelength);
        cut += vec2f(steepness * wavelength / (2.0 * PI), -0.6) * wave.x;
        // The next gullies run down the sides of these.
        gradient -= steepness * wave.y * across;
        key = scramble(key + 1);
        wavelength *= 0.45;
        weight *= 0.85;
    }
    return Gullied(height[0] + cut.x, saturate(cut.y) * saturate(4.0 * steepness));
}
