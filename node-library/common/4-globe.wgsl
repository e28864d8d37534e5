// Maps a planet to the flat world, as six stereographic charts side by side: one for each end of each axis. The first
// is around the origin.
//
// The projection is conformal, so a slope is as steep in every direction.

// Rotates axis 0 (up), 1 (east) or 2 (south) to y. `from_axis` is the inverse.
fn to_axis(v: vec3f, axis: i32) -> vec3f {
    return select(select(v, v.zxy, axis == 1), v.yzx, axis == 2);
}

fn from_axis(v: vec3f, axis: i32) -> vec3f {
    return select(select(v, v.yzx, axis == 1), v.zxy, axis == 2);
}

// Projects a direction from the planet's centre onto the chart of the nearer end of an axis.
fn chart_place(direction: vec3f, axis: i32, radius: f32) -> vec2f {
    let local = to_axis(direction, axis);
    let middle = vec2f(f32(axis == 1) - f32(axis == 2), f32(local.y < 0.0));
    return radius * (
        4.0 * middle + 2.0 * vec2f(select(local.x, -local.x, local.y < 0.0), local.z) / (1.0 + abs(local.y))
    );
}

// The inverse projection: the direction that a place stands for, and the axis of its chart.
fn chart_direction(place: vec2f, radius: f32) -> vec4f {
    let middle = clamp(round(place / (4.0 * radius)), vec2f(-1.0, 0.0), vec2f(1.0));
    let half = (place - 4.0 * radius * middle) / (2.0 * radius);
    let side = 1.0 - 2.0 * middle.y;
    let axis = i32(middle.x > 0.0) + 2 * i32(middle.x < 0.0);
    let local = vec3f(2.0 * half.x * side, (1.0 - dot(half, half)) * side, 2.0 * half.y) / (1.0 + dot(half, half));
    return vec4f(from_axis(local, axis), f32(axis));
}

// The triplanar blend at a direction: the axes in order of their weight, and those weights (Lei 2024, §3.7). Small
// weights are cut to zero.
struct Charts {
    axes: vec3i,
    weights: vec3f,
}

fn charts_at(direction: vec3f, sharpness: f32) -> Charts {
    let along = abs(direction.yxz);
    let most = max(along.x, max(along.y, along.z));
    let least = min(along.x, min(along.y, along.z));
    let first = select(select(2, 1, along.y == most), 0, along.x == most);
    let last = select(select(0, 1, along.y == least), 2, along.z == least);
    let sorted = vec3f(most, along.x + along.y + along.z - most - least, least) / most;
    let raw = max(pow(max(sorted, vec3f(1e-6)), vec3f(sharpness)) - 0.02, vec3f());
    // Squared near zero, so that a chart comes in with no crease.
    let weights = raw * raw / (raw + 0.05);
    return Charts(vec3(first, 3 - first - last, last), weights / (weights.x + weights.y + weights.z));
}

fn chart_count(charts: Charts) -> i32 {
    return 1 + i32(charts.weights.y > 0.0) + i32(charts.weights.z > 0.0);
}
