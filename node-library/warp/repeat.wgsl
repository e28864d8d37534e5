fn source_at(s: Sample, size: vec2f) -> Sample {
    // Within a tiling pattern, a whole number of tiles must fit its period.
    let tile = select(size, s.period / max(round(s.period / size), vec2f(1.0)), s.period > vec2f());
    let across = s.position.xz - tile * floor(s.position.xz / tile + 0.5);
    return Sample(vec3f(across.x, s.position.y, across.y), s.footprint, tile);
}

fn eval(source: T) -> T {
    return source;
}
