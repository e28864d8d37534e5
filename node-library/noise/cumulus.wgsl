// The density of cumulus clouds: a 2D coverage map, shaped by a height profile and eroded by 3D billow noise.

// How far the billows can move a cloud's edge, in the units of its body.
const BILLOWS = 0.62;
const EDGE = 0.13;

fn eval(s: Sample, base: f32, thickness: f32, cover: f32, size: f32, seed: i32) -> f32 {
    let key = key_of(seed);
    let patches = noise_gradient_2d(lattice_at(s, s.position, size, key));
    let weather = noise_gradient_2d(lattice_at(s, s.position.zyx, 3.3 * size, key + 1));
    let rise = (s.position.y - base) / thickness;
    // The noises have a roughly logistic distribution, so this offset puts the wanted share of them above zero.
    let odds = clamp(cover, 1e-3, 0.999) / (1.0 - clamp(cover, 1e-3, 0.999));
    var body = 0.75 * patches + 0.45 * weather + (log(odds) + 0.4) / 6.2;
    // Each cloud is a dome on a flat base, and the broader ones stand taller.
    body = min(body, 0.55) - 0.62 * rise * rise - 4.5 * max(0.13 - rise, 0.0) - 3.0 * max(rise - 0.88, 0.0);

    var octave = first_octave(s, 0.3 * size, 6, 0.56, 2.3, 37.0, seed + 7);
    var reach = 0.5 * BILLOWS;
    // Far outside a cloud, or deep within one, the finer billows change nothing.
    while !spent(s, octave) && abs(body) < reach + EDGE {
        let billow = abs(noise_gradient_3d(octave_lattice(s, octave))) - 0.2;
        body += 2.0 * BILLOWS * octave.weight * resolved(s, octave.wavelength) * billow;
        reach *= 0.56;
        octave = next_octave_3d(octave);
    }
    return smoothstep(0.0, EDGE + 0.5 * s.footprint / size, body) * f32(rise > 0.0 && rise < 1.0);
}
