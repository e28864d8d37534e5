// A planet's geometry. Its top is the origin.
//
// Code that was written for a flat world runs on it unchanged: `stand_on` turns the frame, for one pixel, so that the
// planet is level there.

@group(1) @binding(0) var<uniform> given: Frame;
var<private> frame: Frame;
// From that frame to the planet's.
var<private> standing: mat3x3f;

fn pixel_of(invocation: vec3u) -> vec2u {
    frame = given;
    return min(invocation.xy + vec2(0, given.first_row), given.size - 1);
}

fn from_centre(point: vec3f) -> vec3f {
    return point + vec3f(0.0, given.radius, 0.0);
}

fn up_at(point: vec3f) -> vec3f {
    return normalize(from_centre(point));
}

// Worked out from r² − R², since the radii themselves would swamp it.
fn altitude_of(point: vec3f) -> f32 {
    return (dot(point, point) + 2.0 * given.radius * point.y) / (length(from_centre(point)) + given.radius);
}

// The distances at which a line enters the sphere at an altitude, and leaves it. They are in the wrong order if it misses.
fn span_under(altitude: f32, start: vec3f, ray: vec3f) -> vec2f {
    let own = altitude_of(start);
    let middle = -dot(from_centre(start), ray);
    let excess = (own - altitude) * (2.0 * given.radius + own + altitude);
    let squared = middle * middle - excess;
    let outer = middle + select(-1.0, 1.0, middle >= 0.0) * sqrt(abs(squared));
    let ends = vec2f(excess / nonzero(outer), outer);
    return select(vec2f(middle + 1.0, middle), vec2f(min(ends.x, ends.y), max(ends.x, ends.y)), squared >= 0.0);
}

// The shortest turn that takes y to a direction.
fn tilt_to(up: vec3f) -> mat3x3f {
    let across = select(up.xz, vec2f(1e-12, 0.0), dot(up.xz, up.xz) < 1e-24);
    let bend = across / select(dot(across, across) / (1.0 - up.y), 1.0 + up.y, up.y > 0.0);
    return mat3x3f(vec3f(1.0 - across.x * bend.x, -across.x, -across.x * bend.y), up, vec3f(-across.y * bend.x, -across.y, 1.0 - across.y * bend.y));
}

// Turned from the eye's own, so that it changes smoothly over all that the eye can see.
fn level_frame(up: vec3f) -> mat3x3f {
    let own = tilt_to(up_at(given.eye));
    return own * tilt_to(up * own);
}

// Makes the world level at a point along a ray from the eye, which has this altitude.
fn stand_on(ray: vec3f, distance: f32, altitude: f32) {
    standing = level_frame(up_at(given.eye + ray * distance));
    frame.eye.y = altitude - distance * dot(ray, standing[1]);
    frame.forward = given.forward * standing;
    frame.right = given.right * standing;
    frame.up = given.up * standing;
    frame.to_sun = given.to_sun * standing;
}

// Where the graph is asked about a direction, on the chart of one axis.
fn chart_sample(up: vec3f, axis: i32, altitude: f32, footprint: f32) -> Sample {
    let place = chart_place(up, axis, given.radius);
    return sample_at(vec3f(place.x, altitude, place.y), footprint);
}
