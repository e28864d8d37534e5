// Transverse dunes: an asymmetric wave with a gentle windward face and a steep slip face, whose phase is warped by
// noise.

struct Landform {
    height: f32,
    mask: f32,
}

fn eval(s: Sample, size: f32, height: f32, direction: f32, roughness: f32, seed: i32) -> Landform {
    const CREST = 0.76;
    let weave = weave_of(s, direction_of(direction), vec2f(size), key_of(seed));
    let broad = sloped_noise_2d(lattice_at(s, s.position, 4.0 * size, key_of(seed + 1))).w;
    let horns = sloped_noise_2d(lattice_at(s, s.position, 1.1 * size, key_of(seed + 2))).w;
    let phase = fract(weave.lattice.point.x + roughness * (1.8 * broad + 0.9 * horns));
    let windward = phase / CREST;
    let lee = saturate((1.0 - phase) / (1.0 - CREST));
    let profile = min(
        windward * windward * (2.2 - 1.2 * windward),
        lee * mix(lee, 1.0, smoothstep(0.0, 0.5, lee)) + 9.0 * f32(phase < CREST),
    );
    // A crest is lowest where it has run furthest ahead.
    let height_factor = saturate(
        0.75 + roughness * (1.6 * horns + 0.6 * noise3(lattice_at(s, s.position, 2.5 * size, key_of(seed + 3))).x)
    );
    let seen = resolved(s, 0.7 * size);
    let slip = soft_step(CREST, s.footprint / size, phase) * smoothstep(0.0, 0.4, lee);
    return Landform(height * mix(0.33, profile * height_factor, seen), mix(0.19, slip, seen));
}
