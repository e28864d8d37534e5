// Masks by altitude, slope or aspect, with either a soft range or a drawn curve. `shape` is a height and its gradient.

struct Rule {
    range: vec2f,
    softness: f32,
    curve: Table,
    shift: f32,
}

fn altitude_by_range(s: Sample, shape: vec3f, rule: Rule) -> f32 {
    return within_altitude(s, shape, rule.range, rule.softness, rule.shift);
}

fn altitude_by_curve(s: Sample, shape: vec3f, rule: Rule) -> f32 {
    return along_curve(rule.curve, rule.range, shape.x + rule.shift);
}

fn slope_by_range(s: Sample, shape: vec3f, rule: Rule) -> f32 {
    return within_slope(shape, rule.range, rule.softness, rule.shift);
}

fn slope_by_curve(s: Sample, shape: vec3f, rule: Rule) -> f32 {
    return along_curve(rule.curve, rule.range, slope_of(shape.yz) + rule.shift);
}

// The arc runs clockwise from one end of the range to the other. Gives the angle from its middle, and half its length.
fn on_arc(shape: vec3f, rule: Rule) -> vec2f {
    let span = rule.range.y - rule.range.x;
    let half = 0.5 * select(span, span + 360.0, span < 0.0);
    let angle = aspect_of(shape.yz) + rule.shift - rule.range.x - half;
    return vec2f(angle - 360.0 * round(angle / 360.0), half);
}

fn aspect_by_range(s: Sample, shape: vec3f, rule: Rule) -> f32 {
    let arc = on_arc(shape, rule);
    return select(1.0 - soft_step(arc.y, rule.softness, abs(arc.x)), 1.0, arc.y >= 180.0);
}

fn aspect_by_curve(s: Sample, shape: vec3f, rule: Rule) -> f32 {
    let arc = on_arc(shape, rule);
    return along_curve(rule.curve, vec2f(-arc.y, arc.y), arc.x);
}

fn eval(s: Sample, shape: vec3f, mask: f32, range: vec2f, softness: f32, curve: Table, noise: f32, jitter: f32) -> f32 {
    return mask * QUANTITY_by_FORM(s, shape, Rule(range, softness, curve, jitter * noise));
}
