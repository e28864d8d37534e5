// Wraps a flat height field around a planet, by blending up to three of its charts (Lei 2024, §3.7).

fn charts_of(s: Sample, radius: f32, sharpness: f32) -> Charts {
    return charts_at(chart_direction(s.position.xz, radius).xyz, sharpness);
}

fn height_count(s: Sample, radius: f32, sharpness: f32) -> i32 {
    return chart_count(charts_of(s, radius, sharpness));
}

// The sample's own chart is read at the sample itself, which avoids the rounding of projecting twice.
fn height_at(s: Sample, tap: i32, radius: f32, sharpness: f32) -> Sample {
    let here = chart_direction(s.position.xz, radius);
    let axis = charts_at(here.xyz, sharpness).axes[tap];
    let place = select(chart_place(here.xyz, axis, radius), s.position.xz, axis == i32(here.w));
    return moved_to(s, vec3f(place.x, 0.0, place.y));
}

fn eval(s: Sample, height: array<f32, 3>, radius: f32, sharpness: f32) -> f32 {
    return dot(charts_of(s, radius, sharpness).weights, vec3f(height[0], height[1], height[2]));
}
