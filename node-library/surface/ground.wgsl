fn height_at(s: Sample, tap: i32, finest: f32) -> Sample {
    return corner_tap(s, tap, finest);
}

fn eval(s: Sample, height: array<f32, 3>, material: Material, finest: f32) -> Surface {
    return Surface(height[0], corner_gradient(s, height, finest), material, 1.0);
}
