// The ray marcher's land, on a planet. The charts agree on its height, so any one of them will do.

// @override
const FOOTPRINT_PER_HEIGHT = 0.1;

// @override
fn above_ground(point: vec3f, footprint: f32) -> f32 {
    let up = up_at(point);
    return altitude_of(point) - height_of_T(field(chart_sample(up, charts_at(up, 1.0).axes.x, 0.0, footprint)));
}

// @override
fn span_over_land(ray: vec3f, reach: f32) -> vec2f {
    return max(span_below(frame.ceiling, frame.eye, ray), vec2f());
}
