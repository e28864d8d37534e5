struct Parts {
    height: f32,
    material: Material,
    slope: f32,
    aspect: f32,
    coverage: f32,
}

fn eval(surface: Surface) -> Parts {
    return Parts(surface.height, surface.material, slope_of(surface.gradient), aspect_of(surface.gradient), surface.coverage);
}
