// Rotations, antialiased steps and lines, and the lookup of ramps and curves.

const PI = 3.14159265;

// (cos, sin) of an angle in degrees. Drivers may get these wrong in the fourth place, which would move distant terrain
// from one GPU to the next. So this takes a Taylor series at an eighth of the angle, and doubles it three times.
fn direction_of(angle: f32) -> vec2f {
    let x = (angle / 360.0 - round(angle / 360.0)) * (PI / 4.0);
    let x2 = x * x;
    var d = vec2f(1.0 - x2 / 2.0 * (1.0 - x2 / 12.0 * (1.0 - x2 / 30.0)), x - x * x2 / 6.0 * (1.0 - x2 / 20.0));
    d = turned(d, d);
    d = turned(d, d);
    return normalize(turned(d, d));
}

// Rotates `v` from x towards z by the angle whose (cos, sin) is `turn`: clockwise on a map.
fn turned(v: vec2f, turn: vec2f) -> vec2f {
    return vec2f(v.x * turn.x - v.y * turn.y, v.x * turn.y + v.y * turn.x);
}

// Rises smoothly from 0 to 1 over `width`, centred on `edge`. A width of zero gives a hard step.
fn soft_step(edge: f32, width: f32, x: f32) -> f32 {
    let t = saturate((x - edge) / max(width, 1e-20) + 0.5);
    return t * t * (3.0 - 2.0 * t);
}

// The box-filtered coverage of a line: the share of a footprint that lies on it, at this distance from its middle.
fn on_line(away: f32, half_width: f32, footprint: f32) -> f32 {
    let distance = max(away, 0.0);
    return saturate((distance + half_width) / footprint + 0.5) - saturate((distance - half_width) / footprint + 0.5);
}

// Keeps a divisor away from zero, without changing its sign.
fn nonzero(x: f32) -> f32 {
    return select(max(x, 1e-20), min(x, -1e-20), x < 0.0);
}

fn luminance(color: vec3f) -> f32 {
    return dot(color, vec3f(0.2126, 0.7152, 0.0722));
}

// The rows of a ramp or a curve, which are sorted by their first component.
struct Table {
    first: u32,
    count: u32,
}

// The rows on either side of a position, and how far it lies from one to the other.
struct Segment {
    before: vec4f,
    after: vec4f,
    t: f32,
}

// Finds the segment by binary search.
fn segment_at(table: Table, position: f32) -> Segment {
    var low = table.first;
    var high = table.first + table.count - 1;
    while high - low > 1 {
        let middle = (low + high) / 2;
        let beyond = table_row(middle).x <= position;
        low = select(low, middle, beyond);
        high = select(middle, high, beyond);
    }
    let before = table_row(low);
    let after = table_row(high);
    return Segment(before, after, saturate((position - before.x) / max(after.x - before.x, 1e-20)));
}

// Evaluates a cubic Hermite spline, whose rows are (x, y, slope).
fn curve_at(curve: Table, x: f32) -> f32 {
    let piece = segment_at(curve, x);
    let t = piece.t;
    let bend = (piece.after.x - piece.before.x) * t * (1.0 - t) * ((1.0 - t) * piece.before.z - t * piece.after.z);
    return mix(piece.before.y, piece.after.y, t * t * (3.0 - 2.0 * t)) + bend;
}
