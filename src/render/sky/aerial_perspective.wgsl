// Looks up the sky, and applies aerial perspective and height fog, with optical depths in closed form.

var sky_view: texture_2d<f32>;
var light_by_altitude: texture_2d<f32>;

// As in `atmosphere.rs` and `sky_view.rs`.
const HAZE_ALBEDO = 0.97;
const HAZE_ANISOTROPY = 0.72;
const HAZE_ISOTROPY = 0.3;
const MAX_ALTITUDE = 12e3;

// A texture whose first and last texels lie at 0 and 1.
fn sample_table(table: texture_2d<f32>, across: vec2f) -> vec3f {
    let size = vec2f(textureDimensions(table));
    return textureSampleLevel(table, bilinear, (across * (size - 1.0) + 0.5) / size, 0.0).rgb;
}

fn sun_bearing() -> vec2f {
    return normalize(frame.to_sun.xz + vec2f(1e-6, 0.0));
}

// Below the horizon it gives the horizon.
fn sky_radiance(direction: vec3f) -> vec3f {
    let from_sun = acos(clamp(dot(normalize(direction.xz + vec2f(1e-6, 0.0)), sun_bearing()), -1.0, 1.0));
    let above_horizon = (asin(clamp(direction.y, -1.0, 1.0)) - frame.horizon_dip) / (0.5 * PI - frame.horizon_dip);
    return sample_table(sky_view, sqrt(vec2f(from_sun / PI, saturate(above_horizon))));
}

fn light_at_altitude(height: f32, row: f32) -> vec3f {
    return sample_table(light_by_altitude, vec2f(sqrt(saturate((height + frame.air.altitude) / MAX_ALTITUDE)), row));
}

// The irradiance on a plane that faces the sun. High ground keeps it, redder, after the valleys have lost it.
fn sunlight_at(height: f32) -> vec3f {
    return light_at_altitude(height, 0.0);
}

// The mean of e^(−height) along a straight line between two heights.
fn mean_density(heights: vec2f) -> f32 {
    let rise = max(abs(heights.x - heights.y), 1e-3);
    return exp(-max(min(heights.x, heights.y), -12.0)) * (1.0 - exp(-rise)) / rise;
}

// The optical depth of the air and of the haze, between the eye and a height at a distance.
struct OpticalDepths {
    air: vec3f,
    haze: f32,
}

fn optical_depths_to(height: f32, distance: f32) -> OpticalDepths {
    let altitudes = max(vec2f(frame.eye.y, height) + frame.air.altitude, vec2f());
    let length = distance * frame.air.distance_scale;
    let air = frame.air.scattering * length * mean_density(altitudes / frame.air.height);
    return OpticalDepths(air, frame.air.haze / HAZE_ALBEDO * length * mean_density(altitudes / frame.air.haze_height));
}

fn fog_depth_to(height: f32, distance: f32) -> f32 {
    let heights = (vec2f(frame.eye.y, height) - frame.air.fog_level) / frame.air.fog_height;
    return frame.air.fog * distance * mean_density(heights);
}

// The shares of scattered light that the air and the haze send into a unit of solid angle, by the cosine of its turn.
fn phase_functions(turn: f32) -> vec2f {
    let g = HAZE_ANISOTROPY;
    let spread = 1.0 + g * g - 2.0 * g * turn;
    return vec2f(0.75 * (1.0 + turn * turn), mix((1.0 - g * g) / (spread * sqrt(spread)), 1.0, HAZE_ISOTROPY))
        / (4.0 * PI);
}

// Aerial perspective. Thin air shines with the light at its own height, and thick air as the sky beyond it does.
// `sunlit` is the share of it that the land does not shade.
fn apply_aerial_perspective(light: vec3f, ray: vec3f, height: f32, distance: f32, sky: vec3f, sunlit: f32) -> vec3f {
    let depths = optical_depths_to(height, distance);
    let depth = depths.air + depths.haze + 1e-9;
    let lost = 1.0 - exp(-depth);

    let phases = phase_functions(dot(ray, frame.to_sun));
    let middle = min(frame.eye.y, height) + min(0.5 * abs(frame.eye.y - height), 3000.0);
    let direct = sunlit * sunlight_at(middle) * (depths.air * phases.x + depths.haze * HAZE_ALBEDO * phases.y);
    let near = (direct + light_at_altitude(middle, 1.0) * (depths.air + depths.haze * HAZE_ALBEDO)) / depth;
    let thickness = lost.y * lost.y;
    return mix(light, mix(near, sky, max(thickness * thickness, frame.air.painted)), lost);
}

fn apply_fog(light: vec3f, ray: vec3f, height: f32, distance: f32) -> vec3f {
    let towards_sun = 0.85 + 0.6 * pow(max(0.5 + 0.5 * dot(ray, frame.to_sun), 1e-6), 4.0);
    return mix(frame.air.fog_light * towards_sun, light, exp(-fog_depth_to(height, distance)));
}
