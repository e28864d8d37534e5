// A tiling pattern survives only quarter turns, so it gets the nearest.
fn turn_for(s: Sample, rotation: f32) -> vec2f {
    let quarter = round(direction_of(90.0 * round(rotation / 90.0)));
    return select(direction_of(rotation), quarter, any(s.period > vec2f()));
}

fn source_at(s: Sample, translation: vec2f, rotation: f32, scale: vec2f) -> Sample {
    let back = turn_for(s, rotation) * vec2f(1.0, -1.0);
    let across = turned(s.position.xz - translation, back) / scale;
    let mean_scale = sqrt(scale.x * scale.y);
    var moved = sample_at(vec3f(across.x, s.position.y / mean_scale, across.y), s.footprint / mean_scale);
    moved.period = abs(turned(s.period, back)) / scale;
    return moved;
}

// A material's relief turns with it. Other values are only carried.
fn oriented_material(source: Material, turn: vec2f) -> Material {
    var material = source;
    let across = turned(source.bump.xz, turn);
    material.bump = vec3f(across.x, source.bump.y, across.y);
    return material;
}

fn oriented_T(source: T, turn: vec2f) -> T {
    return source;
}

fn eval(s: Sample, source: T, rotation: f32) -> T {
    return oriented_T(source, turn_for(s, rotation));
}
