// The uniforms that every pass of a frame reads. `frame/prepared_view.rs` and `sky/sky_view.rs` fill them in.

struct AerialPerspective {
    // Rayleigh scattering per metre at sea level, and the rise over which that thins to 1/e. So too for the haze and
    // the fog.
    scattering: vec3f,
    height: f32,
    // The sky's irradiance on level ground, and how it grows as the ground tips towards the sun.
    skylight: vec3f,
    haze: f32,
    skylight_tipped: vec3f,
    haze_height: f32,
    // The albedo of the ground far around.
    ground: vec3f,
    // The height of the world's zero above sea level.
    altitude: f32,
    // The irradiance on level ground, from the sun and the sky.
    ground_light: vec3f,
    // 1 for a sky whose colours are given, and whose haze takes them.
    painted: f32,
    // The radiance of thick fog.
    fog_light: vec3f,
    fog: f32,
    fog_level: f32,
    fog_height: f32,
    // The land is this much farther away through the air than it is.
    distance_scale: f32,
}

struct FrameUniforms {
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
    // The height of a cut block's underside.
    base: f32,
    to_sun: vec3f,
    sun_radius: f32,
    // The sun's colour and the film's exposure. All other light here is that of a white sun.
    gain: vec3f,
    // The radius of the ball on a swatch, or 0.
    ball_radius: f32,
    // The world's size.
    extent: vec2f,
    // Where in the target the camera's axis falls, in pixels. It shifts a little with each sample.
    centre: vec2f,
    size: vec2u,
    // Where this slice of a pass starts.
    first_row: u32,
    parallax_steps: u32,
    // How far from the origin the land is cut off. It is huge if it is not.
    edge: vec2f,
    // The shadow cascades: their middle, the finest one's cell, and the widest one's index.
    cascade_anchor: vec2f,
    cascade_step: f32,
    last_cascade: f32,
    contrast: f32,
    saturation: f32,
    channel: u32,
    // This sample's share of the pixel's mean.
    sample_weight: f32,
    // How far from the origin the mesh goes.
    reach: f32,
    // The radiance that the adapted exposure brings to 1.
    white: f32,
    // For a ray marcher: a height that no ground reaches.
    ceiling: f32,
    // For a planet: its radius, how quickly its charts give way to one another, and its air's size over the Earth's.
    radius: f32,
    sharpness: f32,
    air_scale: f32,
    // 1 in a draft, which takes cheaper paths through water, clouds and trees.
    is_draft: u32,
    air: AerialPerspective,
}

var<uniform> frame: FrameUniforms;

// `Channel` in `channel.rs`.
const NORMAL_CHANNEL = 2u;
const ROUGHNESS_CHANNEL = 3u;
const CHART_CHANNEL = 4u;
const DEPTH_CHANNEL = 5u;
const OPTICAL_DEPTH_CHANNEL = 6u;
const TILES_CHANNEL = 7u;
const LEVELS_CHANNEL = 8u;
const WIREFRAME_CHANNEL = 9u;
const ERROR_CHANNEL = 10u;
const STEPS_CHANNEL = 11u;

fn is_refined() -> bool {
    return frame.is_draft == 0;
}

// Threads beyond the target repeat its edge. Leaving early would put the whole shader under a
// branch, which a software driver pays for at every read.
fn pixel_of(invocation: vec3u) -> vec2u {
    return min(invocation.xy + vec2(0, frame.first_row), frame.size - 1);
}

fn ray_through(pixel: vec2u) -> vec3f {
    let offset = (vec2f(pixel) + 0.5 - frame.centre) * frame.pixel_angle;
    return normalize(frame.forward + frame.right * offset.x - frame.up * offset.y);
}
