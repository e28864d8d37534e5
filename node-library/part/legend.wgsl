// Shows any value as a colour: a number through a ramp, and a vector by its components.

fn shown_float(share: f32, ramp: Table) -> vec3f {
    let piece = segment_at(ramp, share);
    return mix(piece.before.yzw, piece.after.yzw, piece.t);
}

fn shown_vec2(share: vec2f, ramp: Table) -> vec3f {
    return vec3f(share, 0.0);
}

fn shown_vec3(share: vec3f, ramp: Table) -> vec3f {
    return share;
}

fn shown_color(share: vec3f, ramp: Table) -> vec3f {
    return share;
}

fn eval(value: T, range: vec2f, ramp: Table) -> vec3f {
    return saturate(shown_T((value - range.x) / nonzero(range.y - range.x), ramp));
}
