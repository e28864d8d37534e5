// The visibility of the sun and the sky past the terrain, from the cascaded horizon maps of `horizon_map.rs`.

var horizon_slopes: texture_2d_array<f32>;
var sky_visibility: texture_2d_array<f32>;
// Above the anchor, in cells.
var shadow_tops: texture_2d_array<f32>;

// How many cells lie between the samples of those two, and of the light that the ground reflects.
const SKY_STRIDE = 4.0;
const TOP_STRIDE = 2.0;
const BOUNCE_STRIDE = 8.0;

// A place in one cascade.
struct CascadePlace {
    cascade: i32,
    step: f32,
    // From the cascade's middle.
    cells: vec2f,
}

// The cascade whose edge a place lies on, as a fractional index.
fn cascade_level(ground: vec2f) -> f32 {
    let away = abs(ground - frame.horizon.anchor.xz);
    let finest_reach = frame.horizon.step * (0.5 * f32(frame.horizon.cells) - BOUNCE_STRIDE);
    return log2(max(max(away.x, away.y) / finest_reach, 0.5));
}

// `level` is rounded up, to a cascade that there is.
fn place_in_cascade(level: f32, ground: vec2f) -> CascadePlace {
    let cascade = clamp(i32(ceil(level)), 0, i32(frame.horizon.count) - 1);
    let step = frame.horizon.step * f32(1u << u32(cascade));
    let middle = floor(frame.horizon.anchor.xz / (step * BOUNCE_STRIDE) + 0.5) * BOUNCE_STRIDE;
    return CascadePlace(cascade, step, ground / step - middle);
}

fn sample_cascade(maps: texture_2d_array<f32>, stride: f32, place: CascadePlace) -> vec4f {
    let across = 0.5 + place.cells / (f32(frame.horizon.cells) + stride);
    return textureSampleLevel(maps, bilinear, across, place.cascade, 0.0);
}

// The slope up to the horizon towards the sun, and the share of the sky that is open.
fn horizon_at(place: CascadePlace) -> vec2f {
    return vec2f(sample_cascade(horizon_slopes, 1.0, place).x, sample_cascade(sky_visibility, SKY_STRIDE, place).x);
}

// The share of a disc that lies above a line, which passes this many radii below its middle.
fn disc_visibility(radii: f32) -> f32 {
    let x = clamp(radii, -1.0, 1.0);
    return 0.5 + (x * sqrt(1.0 - x * x) + asin(x)) / PI;
}

// The shares of the sun's disc and of the sky that the ground sees. Each cascade fades into the next before its edge.
fn horizon_visibility(ground: vec2f) -> vec2f {
    let level = cascade_level(ground);
    let place = place_in_cascade(level, ground);
    let outer = smoothstep(-0.4, 0.0, level - f32(place.cascade));
    let horizon = mix(horizon_at(place), horizon_at(place_in_cascade(f32(place.cascade + 1), ground)), outer);
    let clearance = asin(clamp(frame.to_sun.y, -1.0, 1.0)) - atan(horizon.x);
    return vec2f(disc_visibility(clearance / frame.sun_radius), horizon.y);
}

// The share of the sun's disc that a point above the ground sees, by its height within the land's shadow.
fn visibility_by_height(point: vec3f) -> f32 {
    let place = place_in_cascade(cascade_level(point.xz), point.xz);
    let tops = sample_cascade(shadow_tops, TOP_STRIDE, place).xy;
    let height = (point.y - frame.horizon.anchor.y) / place.step;
    return disc_visibility((2.0 * height - tops.x - tops.y) / max(tops.y - tops.x, 0.5));
}
