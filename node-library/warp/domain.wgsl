fn source_at(s: Sample, offset: vec2f, strength: f32) -> Sample {
    return moved_by(s, offset * strength);
}

fn eval(source: T) -> T {
    return source;
}
