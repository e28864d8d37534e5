// Where a pixel reads the graph: on the terrain, or on the ball that stands on a material's swatch.

// The sky and the walls ask for a sample so coarse that it costs little.
fn sample_for(position: vec4f) -> Sample {
    return sample_at(
        vec3f(position.x, 0.0, position.z),
        select(frame.extent.x + frame.extent.y, position.w, position.w > 0.0),
    );
}

const HAS_BALL = true;

fn ball_centre() -> vec3f {
    return vec3f(0.0, frame.ball_radius, 0.0);
}

fn is_on_ball(position: vec4f) -> bool {
    return frame.ball_radius > 0.0 && position.w > 0.0 && position.y > 1e-3 * frame.ball_radius;
}

// Where a pixel reads the graph, and the turn from the graph's level ground to the world.
struct SurfacePoint {
    sample: Sample,
    turn: mat3x3f,
}

// The plane is wrapped over the ball from its top, with distances from there kept. It puckers only
// underneath. The height stays, so that a material which runs through the rock shows its beds.
fn surface_point_at(position: vec4f) -> SurfacePoint {
    let n = select(vec3f(0.0, 1.0, 0.0), normalize(position.xyz - ball_centre()), is_on_ball(position));
    let unrolled = n.xz / max(length(n.xz), 1e-6) * atan2(length(n.xz), n.y) * frame.ball_radius;
    let bend = n.xz / max(1.0 + n.y, 1e-6);
    let turn =
        mat3x3f(vec3f(1.0 - n.x * bend.x, -n.x, -n.x * bend.y), n, vec3f(-n.z * bend.x, -n.z, 1.0 - n.z * bend.y));
    let flat = sample_for(position);
    return SurfacePoint(
        moved_to(flat, select(flat.position, vec3f(unrolled.x, position.y, unrolled.y), is_on_ball(position))),
        turn,
    );
}

// The shares of the sun and of the sky that the ball leaves to a place on the plane.
fn ball_visibility(position: vec4f) -> vec2f {
    let towards = ball_centre() - position.xyz;
    let sine = min(frame.ball_radius / max(length(towards), 1e-20), 1.0);
    let clearance = acos(clamp(dot(normalize(towards), frame.to_sun), -1.0, 1.0)) - asin(sine);
    let shares = vec2f(soft_step(0.0, 2.0 * frame.sun_radius, clearance), 1.0 - sine * sine * sine);
    return select(vec2f(1.0), shares, HAS_BALL && frame.ball_radius > 0.0 && !is_on_ball(position));
}
