fn eval(exposure: f32, adaptation: f32, contrast: f32, saturation: f32, warmth: f32) -> Film {
    return Film(exposure, adaptation, contrast, saturation, warmth);
}
