fn eval(density: f32, spacing: f32, steepest: f32, height: f32, color: vec3f, variety: f32, seed: i32) -> Scatter {
    let boulder = Species(FORM_BOULDER, height, color);
    return Scatter(density, 0.0, boulder, boulder, variety, steepest, vec3f(), spacing, scramble(key_of(seed) + 5));
}
