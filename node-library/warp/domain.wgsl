// Domain warping: reads the source at a displaced position.

fn source_at(s: Sample, offset: vec2f, strength: f32) -> Sample {
    return moved_by(s, offset * strength);
}

// Moves a feature's centre back by the displacement at the sample. That is quantised, so that nearly every feature
// keeps a single centre.
fn carried_material(source: Material, reach: vec2f) -> Material {
    var material = source;
    let step = 4.0 * source.feature.size;
    material.feature.centre -= step * round(reach / step);
    return material;
}

fn carried_T(source: T, reach: vec2f) -> T {
    return source;
}

fn eval(source: T, offset: vec2f, strength: f32) -> T {
    return carried_T(source, offset * strength);
}
