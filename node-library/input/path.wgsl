// The distance to a polyline with rounded corners. A strip tree finds the corners that are near, and each of their
// segments is tested.

struct NearestOnPath {
    distance: f32,
    along: f32,
    // East, south, height and width.
    point: vec4f,
}

// A corner is rounded into a quadratic Bézier curve, which is flattened to this many segments.
const PIECES = 8;

// A point with its height and width.
fn point_of(points: Table, index: i32, width: f32) -> vec4f {
    let row = table_row(points.first + u32(clamp(index, 0, i32(points.count) - 1)));
    return vec4f(row.xyz, select(width, row.w, row.w > 0.0));
}

// Its distance is `reach` if the path is no nearer than that.
fn nearest_on_path(place: vec2f, points: Table, rounding: f32, width: f32, reach: f32) -> NearestOnPath {
    var nearest = vec4f();
    var found = vec2f(reach, 0.0);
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
    return NearestOnPath(found.x, found.y, nearest);
}

fn eval_distance(s: Sample, points: Table, rounding: f32) -> f32 {
    return nearest_on_path(s.position.xz, points, rounding, 0.0, FAR).distance;
}

// The fade is centred on the edge, unless it would then reach across the line. The search looks no further than it.
fn eval_mask(s: Sample, points: Table, rounding: f32, width: f32, softness: f32) -> f32 {
    let fade = max(softness, s.footprint);
    let reach = 0.5 * (max(max(width, line_header(points).y), softness) + fade);
    let nearest = nearest_on_path(s.position.xz, points, rounding, width, reach);
    return f32(nearest.distance < reach) * on_line(nearest.distance, 0.5 * max(nearest.point.w, softness), fade);
}

fn eval_along(s: Sample, points: Table, rounding: f32) -> f32 {
    return nearest_on_path(s.position.xz, points, rounding, 0.0, FAR).along;
}

fn eval_offset(s: Sample, points: Table, rounding: f32) -> vec2f {
    return nearest_on_path(s.position.xz, points, rounding, 0.0, FAR).point.xy - s.position.xz;
}

fn eval_height(s: Sample, points: Table, rounding: f32) -> f32 {
    return nearest_on_path(s.position.xz, points, rounding, 0.0, FAR).point.z;
}
