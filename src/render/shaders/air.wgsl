// The sky, and what the air and the fog do to the light on its way to the eye.

@group(1) @binding(7) var dome: texture_2d<f32>;
@group(1) @binding(8) var column: texture_2d<f32>;

// As in `atmosphere.rs` and `sky.rs`.
const HAZE_ALBEDO = 0.97;
const HAZE_FORWARDNESS = 0.72;
const HAZE_EVENNESS = 0.3;
const COLUMN_HEIGHT = 12e3;

// A texture whose first and last texels lie at 0 and 1.
fn edge_to_edge(table: texture_2d<f32>, across: vec2f) -> vec3f {
    let size = vec2f(textureDimensions(table));
    return textureSampleLevel(table, bilinear, (across * (size - 1.0) + 0.5) / size, 0.0).rgb;
}

fn sun_bearing() -> vec2f {
    return normalize(frame.to_sun.xz + vec2f(1e-6, 0.0));
}

// Below the horizon it gives the horizon.
fn sky_towards(direction: vec3f) -> vec3f {
    let from_sun = acos(clamp(dot(normalize(direction.xz + vec2f(1e-6, 0.0)), sun_bearing()), -1.0, 1.0));
    return edge_to_edge(dome, sqrt(vec2f(from_sun / PI, asin(saturate(direction.y)) * 2.0 / PI)));
}

fn column_at(height: f32, row: f32) -> vec3f {
    return edge_to_edge(column, vec2f(sqrt(saturate((height + frame.air.altitude) / COLUMN_HEIGHT)), row));
}

// The irradiance on a plane that faces the sun. High ground keeps it, redder, after the valleys have lost it.
fn sunlight_at(height: f32) -> vec3f {
    return column_at(height, 0.0);
}

// The mean of e^(−height) along a straight line between two heights.
fn mean_density(heights: vec2f) -> f32 {
    let rise = max(abs(heights.x - heights.y), 1e-3);
    return exp(-max(min(heights.x, heights.y), -12.0)) * (1.0 - exp(-rise)) / rise;
}

// The optical depth of the air and of the haze, between the eye and a height at a distance.
struct Depths {
    air: vec3f,
    haze: f32,
}

fn depths_to(height: f32, distance: f32) -> Depths {
    let altitudes = max(vec2f(frame.eye.y, height) + frame.air.altitude, vec2f());
    let length = distance * frame.air.distance_scale;
    let air = frame.air.scattering * length * mean_density(altitudes / frame.air.height);
    return Depths(air, frame.air.haze / HAZE_ALBEDO * length * mean_density(altitudes / frame.air.haze_height));
}

fn fog_depth_to(height: f32, distance: f32) -> f32 {
    let heights = (vec2f(frame.eye.y, height) - frame.air.fog_level) / frame.air.fog_height;
    return frame.air.fog * distance * mean_density(heights);
}

// The shares of scattered light that the air and the haze send into a unit of solid angle, by the cosine of its turn.
fn phases_of(turn: f32) -> vec2f {
    let g = HAZE_FORWARDNESS;
    let spread = 1.0 + g * g - 2.0 * g * turn;
    return vec2f(0.75 * (1.0 + turn * turn), mix((1.0 - g * g) / (spread * sqrt(spread)), 1.0, HAZE_EVENNESS)) / (4.0 * PI);
}

// Aerial perspective. Thin air shines with the light at its own height, and thick air as the sky beyond it does.
// `sunlit` is the share of it that the land does not shade.
fn through_air(light: vec3f, ray: vec3f, height: f32, distance: f32, sky: vec3f, sunlit: f32) -> vec3f {
    let depths = depths_to(height, distance);
    let depth = depths.air + depths.haze + 1e-9;
    let lost = 1.0 - exp(-depth);

    let phases = phases_of(dot(ray, frame.to_sun));
    let middle = min(frame.eye.y, height) + min(0.5 * abs(frame.eye.y - height), 3000.0);
    let direct = sunlit * sunlight_at(middle) * (depths.air * phases.x + depths.haze * HAZE_ALBEDO * phases.y);
    let near = (direct + column_at(middle, 1.0) * (depths.air + depths.haze * HAZE_ALBEDO)) / depth;
    let thickness = lost.y * lost.y;
    return mix(light, mix(near, sky, max(thickness * thickness, frame.air.painted)), lost);
}

fn through_fog(light: vec3f, ray: vec3f, height: f32, distance: f32) -> vec3f {
    let towards_sun = 0.85 + 0.6 * pow(max(0.5 + 0.5 * dot(ray, frame.to_sun), 1e-6), 4.0);
    return mix(frame.air.fog_light * towards_sun, light, exp(-fog_depth_to(height, distance)));
}
