// The distance to a polyline with rounded corners. A strip tree finds the corners that are near, and each of their
// segments is tested.

struct Path {
    distance: f32,
    mask: f32,
    along: f32,
    offset: vec2f,
    height: f32,
}

// A corner is rounded into a quadratic Bézier curve, which is flattened to this many segments.
const PIECES = 8;

// A point with its height and width.
fn point_of(points: Table, index: i32, width: f32) -> vec4f {
    let row = table_row(points.first + u32(clamp(index, 0, i32(points.count) - 1)));
    return vec4f(row.xyz, select(width, row.w, row.w > 0.0));
}

fn eval(s: Sample, points: Table, rounding: f32, width: f32, softness: f32) -> Path {
    let place = s.position.xz;
    var nearest = vec4f();
    var found = vec2f(FAR, 0.0);
    var walk = START_WALK;
    loop {
        walk = next_leaf(points, walk, LineSearch(place, 0.0, 0.0, 0.0), found.x);
        if walk.node == 0 {
            break;
        }
        // A leaf runs from the middle of the side before its corner to the middle of the side after.
        let corner = i32(leaf_index(points, walk.node));
        let here = point_of(points, corner, width);
        let back = 0.5 * (point_of(points, corner - 1, width) - here);
        let on = 0.5 * (point_of(points, corner + 1, width) - here);
        let lengths = line_extra(points, u32(corner));
        var travelled = mix(lengths.x, lengths.y, rounding);
        var start = here + back;
        for (var piece = 0; piece <= PIECES + 1; piece++) {
            let t = f32(piece) / f32(PIECES);
            let end = here + select(rounding * (back * (1.0 - t) * (1.0 - t) + on * t * t), on, piece > PIECES);
            let share = share_along(start.xy, end.xy, place);
            let point = start + share * (end - start);
            let own = vec2f(distance(point.xy, place), travelled + share * distance(start.xy, end.xy));
            if own.x < found.x || own.x == found.x && own.y < found.y {
                found = own;
                nearest = point;
            }
            travelled += distance(start.xy, end.xy);
            start = end;
        }
    }
    // The fade is centred on the edge, unless it would then reach across the line.
    let mask = on_line(found.x, 0.5 * max(nearest.w, softness), max(softness, s.footprint));
    return Path(found.x, mask, found.y, nearest.xy - place, nearest.z);
}
