// Finds the parts of a drawn line that are near a place, and shapes banks beside it.
//
// A line is a `Table`. Its `count` rows are its points: east, south, height and half the width. (A Points input has the
// whole width there, or 0.) After them come:
// - one row with the number of leaves and three numbers that depend on the node;
// - a strip tree, as a binary heap with two rows for each node: the ends of a chord, and then the radius of the capsule
//   around that chord, the lowest and highest level within it, and the index of its first point;
// - one more row for each point. On a fitted line, that is its distance along, its depth and its outward normal.

// The water's level where there is none.
const DRY = -10000.0;
const FAR = 1e30;

// The state of a depth-first search, with one bit for each ancestor's sibling that is still to be visited.
struct LineWalk {
    // The leaf that was found, or 0 when there are no more.
    node: u32,
    pending: u32,
}

// What a search looks for. With no `run`, that is all within a distance. Otherwise it is all whose banks could reach
// this height: a bank's `run` is how far it goes for each metre that it rises, and is negative if it falls.
struct LineSearch {
    place: vec2f,
    height: f32,
    run: f32,
    steepening: f32,
}

const START_WALK = LineWalk(0, 1);

fn line_header(line: Table) -> vec4f {
    return table_row(line.first + line.count);
}

fn line_extra(line: Table, point: u32) -> vec4f {
    return table_row(line.first + line.count + 4 * u32(line_header(line).x) - 1 + point);
}

fn leaf_index(line: Table, leaf: u32) -> u32 {
    return u32(table_row(line.first + line.count + 2 * leaf).w);
}

// How far along a segment its nearest point to a place lies, from 0 to 1.
fn share_along(start: vec2f, end: vec2f, place: vec2f) -> f32 {
    return saturate(dot(place - start, end - start) / max(dot(end - start, end - start), 1e-20));
}

// A lower bound on the distance to anything within a node, less what its banks can span.
fn node_rank(line: Table, node: u32, search: LineSearch) -> f32 {
    let chord = table_row(line.first + line.count + 2 * node - 1);
    let bounds = table_row(line.first + line.count + 2 * node);
    let nearest = mix(chord.xy, chord.zw, share_along(chord.xy, chord.zw, search.place));
    let gap = max(distance(nearest, search.place) - bounds.x, 0.0);
    let span = search.run * (search.height - select(bounds.z, bounds.y, search.run > 0.0));
    return gap * (1.0 + gap * search.steepening) - max(span, 0.0);
}

// Goes on to the next leaf whose rank is within the limit, taking the nearer of two children first.
fn next_leaf(line: Table, last: LineWalk, search: LineSearch, limit: f32) -> LineWalk {
    let leaves = u32(line_header(line).x);
    var node = last.node;
    var pending = last.pending;
    var is_open = false;
    if pending == 0 {
        return LineWalk(0, 0);
    }
    // The test is at the end, because a software driver runs the whole of the turn in which a loop is left.
    loop {
        let up = select(countTrailingZeros(pending), 0, is_open);
        node = (node >> up) ^ u32(!is_open);
        pending = (pending >> up) ^ u32(!is_open);
        let down = u32(node < leaves);
        let ranks = vec2f(node_rank(line, node << down, search), node_rank(line, (node << down) + down, search));
        node = (node << down) + u32(ranks.y < ranks.x);
        pending = (pending << down) | (down & u32(max(ranks.x, ranks.y) <= limit));
        is_open = min(ranks.x, ranks.y) <= limit;
        if select(pending == 0, node >= leaves, is_open) {
            break;
        }
    }
    return LineWalk(select(0, node, is_open), pending);
}

// The point of a fitted line that is nearest to a place.
struct LinePoint {
    // From the line's edge, and negative within its width.
    gap: f32,
    half_width: f32,
    level: f32,
    grade: f32,
    along: f32,
    depth: f32,
    // Negative within a closed line.
    side: f32,
}

const NO_POINT = LinePoint(FAR, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0);

fn leaf_point(line: Table, leaf: u32, place: vec2f) -> LinePoint {
    let index = leaf_index(line, leaf);
    let start = table_row(line.first + index);
    let end = table_row(line.first + index + 1);
    let share = share_along(start.xy, end.xy, place);
    let point = start + share * (end - start);
    let extra = mix(line_extra(line, index), line_extra(line, index + 1), share);
    let grade = (end.z - start.z) / max(distance(start.xy, end.xy), 1e-6);
    let side = dot(place - point.xy, extra.zw);
    return LinePoint(distance(place, point.xy) - point.w, point.w, point.z, grade, extra.x, extra.y, side);
}

// Its gap is `FAR` if nothing is within reach.
fn nearest_point(line: Table, place: vec2f, reach: f32) -> LinePoint {
    let search = LineSearch(place, 0.0, 0.0, 0.0);
    var nearest = NO_POINT;
    var walk = START_WALK;
    loop {
        walk = next_leaf(line, walk, search, clamp(nearest.gap, 0.0, reach));
        if walk.node == 0 {
            break;
        }
        let point = leaf_point(line, walk.node, place);
        if point.gap < nearest.gap {
            nearest = point;
        }
    }
    return nearest;
}

// The distance outside a closed line, which is negative within it. Well beyond `reach` it may be `FAR`.
fn outline_distance(line: Table, place: vec2f, reach: f32) -> f32 {
    let is_near = node_rank(line, 1, LineSearch(place, 0.0, 0.0, 0.0)) <= reach;
    let nearest = nearest_point(line, place, select(0.0, FAR, is_near));
    return select(nearest.gap, -nearest.gap, nearest.side < 0.0);
}

// The share of the footprint that lies within a line's width.
fn within_line(line: Table, s: Sample) -> f32 {
    let nearest = nearest_point(line, s.position.xz, s.footprint);
    return on_line(min(nearest.gap, s.footprint) + nearest.half_width, nearest.half_width, s.footprint);
}

// A bank that is cut into the land, or built up from it.
struct Bank {
    // The tangent of its slope.
    slope: f32,
    // 1 for a cut, which the land may not be above, and -1 for a fill.
    sign: f32,
    // How far above the line's level it starts, and how far out from its edge.
    lift: f32,
    berm: f32,
    roughness: f32,
    seed: i32,
}

// The most of a bank's height that roughness and the rounding at its top can take away.
const BANK_SLACK = 0.35;

fn bank_slope(degrees: f32) -> f32 {
    let direction = direction_of(degrees);
    return direction.y / direction.x;
}

// Noise from -1 to 1 that moves a bank in and out.
fn bank_noise(line: Table, s: Sample, bank: Bank) -> f32 {
    let noise = 1.3 * rugged(s, 0.3 * line_header(line).y, 0.55, 0.0, bank.seed + 7);
    return bank.roughness * noise / sqrt(1.0 + noise * noise);
}

// The land once a bank is made from a point at this level and distance. It steepens with distance, so that it meets any
// hillside, and is rounded into the land where it does.
fn banked(line: Table, height: f32, level: f32, gap: f32, bank: Bank, noise: f32) -> f32 {
    let length = line_header(line).y;
    let beyond = clamp(gap - bank.berm, 0.0, 1e12);
    let run = beyond * (1.0 + 0.3 * noise / (1.0 + 3.0 * beyond / length));
    let rise = bank.slope * run * (1.0 + run / length);
    let excess = bank.sign * (height - level - bank.lift) - rise;
    let rounding = max(0.25 * rise, 1e-12);
    let overlap = max(rounding - abs(excess), 0.0);
    let surface = select(height, level + bank.lift + bank.sign * rise, excess > 0.0);
    return surface - bank.sign * 0.25 * overlap * overlap / rounding;
}

// How far from a closed line its banks can still change land of this height.
fn outline_reach(line: Table, height: f32, slope: f32) -> f32 {
    let length = line_header(line).y;
    let run = abs(height - table_row(line.first).z) / (BANK_SLACK * slope);
    return 0.5 * length * (sqrt(1.0 + 4.0 * run / length) - 1.0);
}

// The land with a bank all along an open line, and the line's nearest point if that is close by.
struct BankedLand {
    height: f32,
    nearest: LinePoint,
}

// Takes the envelope of the banks of all the line's segments, so that there is no step where two stretches of it are
// equally near. Beside the line itself only the nearest counts, which keeps its edge true.
fn banked_along(line: Table, s: Sample, height: f32, bank: Bank) -> BankedLand {
    let header = line_header(line);
    let search = LineSearch(s.position.xz, height - bank.lift, bank.sign / (BANK_SLACK * bank.slope), 0.5 / header.y);
    let limit = (header.z + bank.berm) * (2.0 + (header.z + bank.berm) / header.y);
    var land = BankedLand(height, NO_POINT);
    var beside_nearest = height;
    var noise = FAR;
    var walk = START_WALK;
    loop {
        walk = next_leaf(line, walk, search, limit);
        if walk.node == 0 {
            break;
        }
        if noise == FAR {
            noise = bank_noise(line, s, bank);
        }
        let point = leaf_point(line, walk.node, s.position.xz);
        // On a slope a bank is a little steeper, or it would undercut that of the segment above.
        var own = bank;
        own.slope = length(vec2f(bank.slope, point.grade));
        let shaped = banked(line, height, point.level, point.gap, own, noise);
        land.height = bank.sign * min(bank.sign * land.height, bank.sign * shaped);
        if point.gap < land.nearest.gap {
            land.nearest = point;
            beside_nearest = shaped;
        }
    }
    let away = smoothstep(0.0, 1.0, min(land.nearest.gap, header.z) / max(land.nearest.half_width, 1e-12));
    land.height = beside_nearest + away * (land.height - beside_nearest);
    return land;
}

// The land drawn towards a line's level, and how strongly.
struct Relief {
    height: f32,
    mask: f32,
}

// Raises the land to a crest if `sign` is 1, and lowers it to a floor if that is -1. `form` is the share of the width
// that is flat, and how rounded the rest is.
fn relief_along(line: Table, s: Sample, height: f32, sign: f32, form: vec2f, roughness: f32, seed: i32) -> Relief {
    var change = vec2f();
    var spurs = FAR;
    var walk = START_WALK;
    loop {
        walk = next_leaf(line, walk, LineSearch(s.position.xz, 0.0, 0.0, 0.0), 0.0);
        if walk.node == 0 {
            break;
        }
        if spurs == FAR {
            let ridges = rugged(s, 0.8 * line_header(line).z, 0.48, 1.0, seed);
            spurs = clamp(2.4 * roughness * sign * (0.6 - ridges), -1.0, 1.0);
        }
        let point = leaf_point(line, walk.node, s.position.xz);
        let even = saturate((1.0 + point.gap / point.half_width - form.x) / (1.0 - form.x));
        let near = (1.0 - even) * (1.0 - spurs * even);
        let mask = near * near * mix(1.35 - 0.35 * near, 3.0 - 2.0 * near, form.y);
        change = max(change, mask * vec2f(sign * (point.level - height), 1.0));
    }
    return Relief(height + sign * change.x, change.y);
}

// A river's level where it has water, and a little way under its banks, which later nodes may roughen.
fn river_level(s: Sample, levels: Raster, distances: Raster, world_size: vec2f) -> f32 {
    let margin = 0.5 * world_size.x / raster_size(distances).x;
    return select(DRY, raster_over(levels, s, world_size), raster_over(distances, s, world_size) < margin);
}
