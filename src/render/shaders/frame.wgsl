// What every pass of a picture is told. `frame.rs` fills it in.

struct Frame {
    eye: vec3f,
    // The angle across a pixel, in radians.
    pixel_angle: f32,
    forward: vec3f,
    // The nearest distance that is drawn.
    near: f32,
    right: vec3f,
    // A pixel's footprint at a distance of one metre.
    footprint_angle: f32,
    up: vec3f,
    // The height of the block's underside.
    base: f32,
    to_sun: vec3f,
    sun_radius: f32,
    // It scales all the light below, which is that of a white sun.
    sun_color: vec3f,
    exposure: f32,
    sunlight: vec3f,
    // Extinction per metre at the base, and the rise over which it thins to 1/e.
    haze_density: f32,
    skylight: vec3f,
    haze_depth: f32,
    skylight_tipped: vec3f,
    // This sample's share of the pixel's mean.
    sample_weight: f32,
    bounce: vec3f,
    // Of the ball on a swatch, or 0.
    ball_radius: f32,
    // The world's size.
    extent: vec2f,
    // Where in the target the camera's axis falls, in pixels. It shifts a little with each sample.
    centre: vec2f,
    size: vec2u,
    // Where this slice of a pass starts.
    first_row: u32,
    parallax_steps: u32,
    // `Channel` in `renderer.rs`.
    channel: u32,
}

@group(1) @binding(0) var<uniform> frame: Frame;

// Threads beyond the target repeat its edge. Leaving early would put the whole shader under a
// branch, which a software driver pays for at every read.
fn pixel_of(invocation: vec3u) -> vec2u {
    return min(invocation.xy + vec2(0, frame.first_row), frame.size - 1);
}
