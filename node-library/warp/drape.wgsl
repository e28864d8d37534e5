// Reads a 3D source on the surface of a height field.

fn source_at(s: Sample, height: f32) -> Sample {
    return moved_to(s, vec3f(s.position.x, height, s.position.z));
}

fn eval(source: T) -> T {
    return source;
}
