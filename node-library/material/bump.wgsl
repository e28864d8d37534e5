// Bump mapping from any field, by forward differences.

fn relief_at(s: Sample, tap: i32) -> Sample {
    return corner_tap(s, tap, 0.0);
}

fn eval(s: Sample, material: Material, relief: array<f32, 3>, strength: f32) -> Material {
    let gradient = strength * corner_gradient(s, relief, 0.0);
    var bumped = material;
    bumped.bump += vec3f(gradient.x, 0.0, gradient.y);
    return bumped;
}
