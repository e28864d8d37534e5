// The compass direction that the ground faces, by central differences.

fn height_at(s: Sample, tap: i32, radius: f32) -> Sample {
    return cross_tap(s, tap, radius);
}

fn eval(s: Sample, height: array<f32, 4>, radius: f32) -> f32 {
    return aspect_of(cross_gradient(s, height, radius));
}
