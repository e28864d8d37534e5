// A height and its gradient, by forward differences.

fn height_at(s: Sample, tap: i32, finest: f32) -> Sample {
    return corner_tap(s, tap, finest);
}

fn eval(s: Sample, height: array<f32, 3>, finest: f32) -> vec3f {
    return vec3f(height[0], corner_gradient(s, height, finest));
}
