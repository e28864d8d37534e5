// Moves, rotates and scales the source, by reading it through the inverse transform.

// Only quarter turns keep a pattern tiling, so the rotation is then snapped to the nearest.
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

// A material's relief and features are transformed with it. Values of other types are unchanged.
fn placed_material(source: Material, translation: vec2f, turn: vec2f, scale: vec2f) -> Material {
    var material = source;
    let across = turned(source.bump.xz, turn);
    material.bump = vec3f(across.x, source.bump.y, across.y);
    material.feature.centre = turned(source.feature.centre * scale, turn) + translation;
    let mean_scale = sqrt(scale.x * scale.y);
    material.feature.inside *= mean_scale;
    material.feature.size *= mean_scale;
    material.lift *= mean_scale;
    material.depth *= mean_scale;
    return material;
}

fn placed_T(source: T, translation: vec2f, turn: vec2f, scale: vec2f) -> T {
    return source;
}

fn eval(s: Sample, source: T, translation: vec2f, rotation: f32, scale: vec2f) -> T {
    return placed_T(source, translation, turn_for(s, rotation), scale);
}
