// A planet's geometry. Its top is the origin.
//
// Code that was written for a flat world runs on it unchanged: `enter_tangent_frame` turns the frame, for one pixel, so
// that the planet is level there.

var<uniform> planet_frame: FrameUniforms;
// @override
var<private> frame: FrameUniforms;
// From that frame to the planet's.
var<private> tangent_frame: mat3x3f;

// @override
fn pixel_of(invocation: vec3u) -> vec2u {
    frame = planet_frame;
    return min(invocation.xy + vec2(0, planet_frame.first_row), planet_frame.grid - 1);
}

fn from_centre(point: vec3f) -> vec3f {
    return point + vec3f(0.0, planet_frame.radius, 0.0);
}

// @override
fn up_at(point: vec3f) -> vec3f {
    return normalize(from_centre(point));
}

// Worked out from r² − R², since the radii themselves would swamp it.
// @override
fn altitude_of(point: vec3f) -> f32 {
    return (dot(point, point) + 2.0 * planet_frame.radius * point.y)
        / (length(from_centre(point)) + planet_frame.radius);
}

// @override
fn span_below(altitude: f32, start: vec3f, ray: vec3f) -> vec2f {
    let own = altitude_of(start);
    let middle = -dot(from_centre(start), ray);
    let excess = (own - altitude) * (2.0 * planet_frame.radius + own + altitude);
    let squared = middle * middle - excess;
    let outer = middle + select(-1.0, 1.0, middle >= 0.0) * sqrt(abs(squared));
    let ends = vec2f(excess / nonzero(outer), outer);
    return select(vec2f(middle + 1.0, middle), vec2f(min(ends.x, ends.y), max(ends.x, ends.y)), squared >= 0.0);
}

// The shortest turn that takes y to a direction.
fn rotation_to(up: vec3f) -> mat3x3f {
    let across = select(up.xz, vec2f(1e-12, 0.0), dot(up.xz, up.xz) < 1e-24);
    let bend = across / select(dot(across, across) / (1.0 - up.y), 1.0 + up.y, up.y > 0.0);
    return mat3x3f(
        vec3f(1.0 - across.x * bend.x, -across.x, -across.x * bend.y),
        up,
        vec3f(-across.y * bend.x, -across.y, 1.0 - across.y * bend.y),
    );
}

// Turned from the eye's own, so that it changes smoothly over all that the eye can see.
fn tangent_frame_at(up: vec3f) -> mat3x3f {
    let own = rotation_to(up_at(planet_frame.eye));
    return own * rotation_to(up * own);
}

// Makes the world level at a point along a ray from the eye, which has this altitude.
fn enter_tangent_frame(ray: vec3f, distance: f32, altitude: f32) {
    tangent_frame = tangent_frame_at(up_at(planet_frame.eye + ray * distance));
    frame.eye.y = altitude - distance * dot(ray, tangent_frame[1]);
    frame.forward = planet_frame.forward * tangent_frame;
    frame.right = planet_frame.right * tangent_frame;
    frame.up = planet_frame.up * tangent_frame;
    frame.to_sun = planet_frame.to_sun * tangent_frame;
}

// Where the graph is asked about a direction, on the chart of one axis.
fn chart_sample(up: vec3f, axis: i32, altitude: f32, footprint: f32) -> Sample {
    let position = chart_place(up, axis, planet_frame.radius);
    return sample_at(vec3f(position.x, altitude, position.y), footprint);
}
