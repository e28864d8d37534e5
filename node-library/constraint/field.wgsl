// Masks by any value, with either a soft range or a drawn curve.

fn by_range(value: f32, range: vec2f, softness: f32, curve: Table) -> f32 {
    return within(range, softness, value);
}

fn by_curve(value: f32, range: vec2f, softness: f32, curve: Table) -> f32 {
    return along_curve(curve, range, value);
}

fn eval(value: f32, mask: f32, range: vec2f, softness: f32, curve: Table) -> f32 {
    return mask * by_FORM(value, range, softness, curve);
}
