// Varies a material's colour at large scales by fractal noise, and from one feature to the next.

fn eval(
    s: Sample,
    material: Material,
    size: f32,
    octaves: i32,
    brightness: f32,
    warmth: f32,
    hue: f32,
    features: f32,
    seed: i32,
) -> Material {
    var octave = first_octave(s, size, octaves, 0.5, 3.1, 37.0, seed);
    var drift = vec3f();
    while !spent(s, octave) {
        drift += resolved(s, octave.wavelength) * fits_tile(s, octave.wavelength) * noise3(octave_lattice(s, octave));
        octave = next_octave_2d(octave);
    }
    let own = 2.0 * feature_random(s, material.feature, key_of(seed)) - 1.0;
    let change = 1.4 * drift * inverseSqrt(f32(octaves)) + features * own * on_feature(s, material.feature);
    // Sums rather than products, so that the mean colour stays as the variation fades with distance.
    let factor = 1.0
        + brightness * change.x
        + warmth * change.y * vec3f(0.7, 0.0, -1.0)
        + hue * change.z * vec3f(1.0, -0.4, 0.3);
    var varied = material;
    varied.albedo = saturate(material.albedo * max(factor, vec3f(0.1)));
    return varied;
}
