// The slope and aspect of a shape, which is a height and its gradient.

fn eval_slope(shape: vec3f) -> f32 {
    return slope_of(shape.yz);
}

fn eval_aspect(shape: vec3f) -> f32 {
    return aspect_of(shape.yz);
}
