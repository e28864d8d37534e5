// Splits a surface into its members.

struct Members {
    shape: vec3f,
    material: Material,
    coverage: f32,
    height: f32,
    base: f32,
}

fn eval(surface: Surface) -> Members {
    return Members(
        vec3f(surface.height, surface.gradient),
        surface.material,
        surface.coverage,
        surface.height,
        surface.height,
    );
}
