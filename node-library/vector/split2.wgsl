struct Parts {
    x: f32,
    y: f32,
}

fn eval(vector: vec2f) -> Parts {
    return Parts(vector.x, vector.y);
}
