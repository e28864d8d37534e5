// The density and species of a forest, with glades and stands made by thresholding noise.

// Patches that cover about this share of the ground. The noise has a roughly logistic distribution.
fn patches(s: Sample, size: f32, share: f32, softness: f32, key: u32) -> f32 {
    let broad = noise_gradient_2d(lattice_at(s, s.position, size, key));
    let fine = noise_gradient_2d(lattice_at(s, s.position.zyx, 0.29 * size, key + 1)) * resolved(s, 0.29 * size);
    let odds = clamp(share, 1e-9, 0.9999999) / (1.0 - clamp(share, 1e-9, 0.9999999));
    return mix(share, soft_step(0.0, softness, 0.85 * broad + 0.45 * fine + log(odds) / 5.5), resolved(s, size));
}

fn eval(
    s: Sample,
    density: f32,
    spacing: f32,
    steepest: f32,
    glades: f32,
    variety: f32,
    seed: i32,
    form: i32,
    height: f32,
    color: vec3f,
    share: f32,
    second_form: i32,
    second_height: f32,
    second_color: vec3f,
) -> Scatter {
    let key = key_of(seed);
    let wooded = patches(s, 40.0 * spacing, 1.0 - glades, 0.3, key);
    let second = patches(s, 23.0 * spacing, share, 0.7, scramble(key));
    let other = Species(second_form, second_height, second_color);
    return Scatter(
        density * wooded,
        second,
        Species(form, height, color),
        other,
        variety,
        steepest,
        vec3f(),
        spacing,
        key,
    );
}
