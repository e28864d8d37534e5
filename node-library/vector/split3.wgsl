struct Parts {
    x: f32,
    y: f32,
    z: f32,
}

fn eval(vector: vec3f) -> Parts {
    return Parts(vector.x, vector.y, vector.z);
}
