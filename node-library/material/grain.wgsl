// Adds fine fBm to a material's bump, albedo and height. The octaves that are too fine to see become roughness.

const SHRINK = 0.4;

fn eval(
    s: Sample,
    material: Material,
    size: f32,
    octaves: i32,
    slope: f32,
    gain: f32,
    contrast: f32,
    height: f32,
    seed: i32,
) -> Material {
    // A turned lattice would no longer repeat along the axes.
    let turn = select(vec2f(0.6, 0.8), vec2f(1.0, 0.0), any(s.period > vec2f()));
    var facing = turn;
    var key = key_of(seed);
    var wavelength = size;
    var weight = 1.0;
    var sum = vec4f();
    var lumps = 0.0;
    var shown = 0.0;
    for (var octave = 0; octave < octaves && wavelength > 1.25 * s.footprint; octave++) {
        let across = turned(s.position.xz, facing);
        let seen = weight * resolved(s, wavelength) * fits_tile(s, wavelength);
        let noise = seen * sloped_noise_SPACE(lattice_at(s, vec3f(across.x, s.position.y, across.y), wavelength, key));
        let gradient = turned(noise.xz, facing * vec2f(1.0, -1.0));
        sum += vec4f(gradient.x, noise.y, gradient.y, noise.w);
        lumps += noise.w * sqrt(wavelength / size);
        shown += seen * seen;
        facing = turned(facing, turn);
        key = scramble(key + 1);
        wavelength *= SHRINK;
        weight *= gain;
    }
    let ratio = select(max(gain * gain, 1e-6), 1.001, abs(gain - 1.0) < 1e-3);
    let whole = (1.0 - pow(ratio, f32(octaves))) / (1.0 - ratio);

    var grained = material;
    grained.bump += slope * sum.xyz;
    grained.albedo = saturate(material.albedo * max(1.0 + contrast * sum.w, 0.1));
    grained.height = saturate(material.height + height * lumps);
    grained.roughness = roughened(material.roughness, slope * slope * max(whole - shown, 0.0));
    return grained;
}
