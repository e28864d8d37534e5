// Curvature as the negative Laplacian of the height, on a five-point stencil.

fn height_at(s: Sample, tap: i32, radius: f32) -> Sample {
    return cross_tap(s, tap, radius);
}

struct Bend {
    curvature: f32,
    convexity: f32,
}

fn eval(s: Sample, height: array<f32, 5>, radius: f32) -> Bend {
    let spacing = cross_spacing(s, radius);
    let above_neighbours = dot(height[4] - vec4f(height[0], height[1], height[2], height[3]), vec4f(1.0));
    return Bend(above_neighbours / (spacing * spacing), above_neighbours / spacing);
}
