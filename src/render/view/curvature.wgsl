// The Earth's curvature, as a paraboloid whose top lies under the eye.
//
// Rays are straight, and the land drops away by the square of its distance. A point's y is therefore below its
// altitude, which is the height that the graph knows it by. `planet/geometry.wgsl` overrides these with a true sphere.

// How far the land has dropped at a place that is given from the eye.
fn curvature_drop(offset: vec2f) -> f32 {
    return frame.curvature * dot(offset, offset);
}

fn altitude_of(point: vec3f) -> f32 {
    return point.y + curvature_drop(point.xz - frame.eye.xz);
}

fn up_at(point: vec3f) -> vec3f {
    return vec3f(0.0, 1.0, 0.0);
}

// The distances between which a line lies below an altitude. They are in the wrong order if it never does.
fn span_below(altitude: f32, start: vec3f, ray: vec3f) -> vec2f {
    let a = max(frame.curvature * dot(ray.xz, ray.xz), 1e-18);
    let half_b = 0.5 * ray.y + frame.curvature * dot(start.xz - frame.eye.xz, ray.xz);
    let c = altitude_of(start) - altitude;
    let squared = half_b * half_b - a * c;
    // This form of the roots stays precise where the curvature is slight.
    let q = nonzero(-half_b - select(-1.0, 1.0, half_b >= 0.0) * sqrt(abs(squared)));
    let ends = vec2f(c / q, q / a);
    return select(vec2f(1.0, 0.0), vec2f(min(ends.x, ends.y), max(ends.x, ends.y)), squared >= 0.0);
}
