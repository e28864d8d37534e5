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

// Where the horizon maps lie.
struct HorizonCascades {
    // The eye that they were made around.
    anchor: vec3f,
    // The finest one's cell, which is a power of two.
    step: f32,
    // The cells along a side of each.
    cells: u32,
    count: u32,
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
    // What the film multiplies pre-exposed light by: the sun's colour, the rest of the exposure, and the white balance.
    // All other light here is that of a white sun.
    gain: vec3f,
    // The radius of the ball on a swatch, or 0.
    ball_radius: f32,
    // The world's size.
    extent: vec2f,
    // Where in the target the camera's axis falls, in pixels. It shifts a little with each sample.
    centre: vec2f,
    size: vec2u,
    // That shift: how far each sample lies from the middle of its pixel.
    jitter: vec2f,
    // How far from the origin the land is cut off. It is huge if it is not.
    edge: vec2f,
    parallax_steps: u32,
    // How many times longer than wide a pixel's ellipse may be before its footprint grows.
    anisotropy: f32,
    // The land drops by this times the square of its distance, and the horizon lies at this elevation in radians.
    curvature: f32,
    horizon_dip: f32,
    contrast: f32,
    saturation: f32,
    channel: u32,
    // From 0 to 1, and evenly spread among a pixel's samples.
    noise_phase: f32,
    // How far a search along a ray need go.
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
    // 1 if this sample will be averaged with others, so that it may be noisy.
    is_accumulated: u32,
    // Light is multiplied by this before it is stored in half floats.
    pre_exposure: f32,
    // The row at which this slice of a pass starts, and the grid of the pass's threads.
    first_row: u32,
    grid: vec2u,
    // A draft marches the clouds at one pixel of each square: that pixel's place in it, and the square's side.
    cloud_offset: vec2u,
    cloud_stride: u32,
    horizon: HorizonCascades,
    // From the camera's own coordinates to those that it had in the last frame.
    reprojection: mat3x4f,
    air: AerialPerspective,
}

var<uniform> frame: FrameUniforms;
var bilinear: sampler;

// A frame shows a coarser tile of a raster until the one that it wants has come.
// @override
const FALLBACK_LEVELS = 8;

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
    return min(invocation.xy + vec2(0, frame.first_row), frame.grid - 1);
}

// The tangents of a sample's angles to the right of the camera's axis, and below it.
fn tangents_of(pixel: vec2u) -> vec2f {
    return (vec2f(pixel) + 0.5 - frame.centre) * frame.pixel_angle;
}

// Its part along the camera's axis is 1.
fn axial_ray_through(pixel: vec2u) -> vec3f {
    let tangents = tangents_of(pixel);
    return frame.forward + frame.right * tangents.x - frame.up * tangents.y;
}

fn ray_through(pixel: vec2u) -> vec3f {
    return normalize(axial_ray_through(pixel));
}

// From 0 to 1: white noise across the picture, and evenly spread among a pixel's own samples.
fn pixel_jitter(pixel: vec2u) -> f32 {
    return fract(unit1(scramble(pixel.x + (pixel.y << 16) + 77)) + frame.noise_phase);
}

// The same, but 0.5 in a picture whose noise nothing would average away.
fn accumulated_jitter(pixel: vec2u) -> f32 {
    return select(0.5, pixel_jitter(pixel), frame.is_accumulated != 0);
}
