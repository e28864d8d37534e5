// The distance to a polyline with rounded corners, found by testing each of its segments.

struct Path {
    distance: f32,
    mask: f32,
    along: f32,
    offset: vec2f,
}

// A corner is rounded into a quadratic Bézier curve, which is flattened to this many segments.
const PIECES = 8u;

// The points of the rounded line: the first, then those of each corner, then the last.
fn point_at(points: Table, index: u32, rounding: f32) -> vec2f {
    let last = points.count - 1;
    let corner = min((index + PIECES) / (PIECES + 1), last);
    let here = table_row(points.first + corner).xy;
    let before = table_row(points.first + max(corner, 1) - 1).xy;
    let after = table_row(points.first + min(corner + 1, last)).xy;
    let t = f32((index + PIECES) % (PIECES + 1)) / f32(PIECES);
    return here + 0.5 * rounding * f32(corner > 0 && corner < last) * (
        (before - here) * (1.0 - t) * (1.0 - t) + (after - here) * t * t
    );
}

fn eval(s: Sample, points: Table, rounding: f32, width: f32, softness: f32) -> Path {
    var start = point_at(points, 0, rounding);
    var nearest = Path(distance(start, s.position.xz), 0.0, 0.0, start - s.position.xz);
    var travelled = 0.0;
    for (var index = 1u; index <= (max(points.count, 2) - 2) * (PIECES + 1) + 1; index++) {
        let piece = point_at(points, index, rounding) - start;
        let share = saturate(dot(s.position.xz - start, piece) / max(dot(piece, piece), 1e-20));
        let offset = start + share * piece - s.position.xz;
        if length(offset) < nearest.distance {
            nearest = Path(length(offset), 0.0, travelled + share * length(piece), offset);
        }
        start += piece;
        travelled += length(piece);
    }
    nearest.mask = on_line(nearest.distance, 0.5 * width, max(softness, s.footprint));
    return nearest;
}
