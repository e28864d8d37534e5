// The light in a planet's air, from the tables of `atmosphere.rs`. It overrides the flat world's sky, haze and shadows.

var atmosphere_tables: texture_2d_array<f32>;
var planet_shadows: texture_2d<f32>;

const SUNLIGHT = 0;
const GLOW = 1;
const SKYLIGHT = 2;
const HIGH_SKY = 3;
const LOW_SKY = 4;
// As in `sky/atmosphere.rs`.
const AIR_TOP = 90e3;

// The sine of the sun's elevation, and the share of it that the land leaves, where the light is being worked out.
var<private> sun_rise: f32;
var<private> sun_visibility: f32;

fn atmosphere_table(layer: i32, altitude: f32, rise: f32) -> vec3f {
    let across =
        vec2f(0.5 + 0.5 * sign(rise) * sqrt(abs(rise)), sqrt(saturate(altitude / (planet_frame.air_scale * AIR_TOP))));
    let size = vec2f(textureDimensions(atmosphere_tables));
    return textureSampleLevel(atmosphere_tables, bilinear, (across * (size - 1.0) + 0.5) / size, layer, 0.0).rgb;
}

// Sets the light to that at a point.
// @override
fn set_light_at(point: vec3f) {
    sun_rise = dot(up_at(point), planet_frame.to_sun);
    frame.air.skylight = atmosphere_table(SKYLIGHT, altitude_of(point), sun_rise);
    frame.air.skylight_tipped = vec3f();
    frame.air.ground_light = frame.air.skylight + sunlight_at(0.0) * max(sun_rise, 0.0);
}

// The pixel's place, in the frame that is level this far along its ray, where the altitude is known.
fn to_tangent_frame(pixel: vec2u, position: vec4f, distance: f32, altitude: f32) -> vec4f {
    let ray = ray_through(pixel);
    set_light_at(planet_frame.eye + ray * distance);
    enter_tangent_frame(ray, distance, altitude);
    sun_visibility = 1.0 - textureLoad(planet_shadows, min(pixel, textureDimensions(planet_shadows) - 1), 0).x;
    return vec4f(frame.eye + ray * tangent_frame * length(position.xyz - planet_frame.eye), position.w);
}

// @override
fn shading_position(pixel: vec2u, texel: vec4u) -> vec4f {
    let position = position_of(pixel, texel);
    return to_tangent_frame(pixel, position, distance(position.xyz, planet_frame.eye), altitude_of(position.xyz));
}

// @override
fn sunlight_at(height: f32) -> vec3f {
    return atmosphere_table(SUNLIGHT, height, sun_rise);
}

// @override
fn sky_radiance(direction: vec3f) -> vec3f {
    return mix(
        atmosphere_table(HIGH_SKY, 0.0, sun_rise),
        atmosphere_table(LOW_SKY, 0.0, sun_rise),
        pow(1.001 - saturate(direction.y), 3.0),
    );
}

// @override
fn horizon_visibility(ground: vec2f) -> vec2f {
    return vec2f(sun_visibility, 1.0);
}

// @override
fn land_visibility(pixel: vec2u, texel: vec4u, position: vec3f) -> vec3f {
    return vec3f(sun_visibility, 1.0, 1.0);
}

// `ray` is from the eye, in the planet's own frame. Steps are shortest where it is lowest.
// @override
fn apply_aerial_perspective(light: vec3f, ray: vec3f, height: f32, distance: f32, sky: vec3f, sunlit: f32) -> vec3f {
    const STEPS = 12.0;
    let span =
        clamp(span_below(0.8 * AIR_TOP * planet_frame.air_scale, planet_frame.eye, ray), vec2f(), vec2f(distance));
    let lowest = clamp(-dot(from_centre(planet_frame.eye), ray), span.x, max(span.x, span.y));
    let roots = sqrt(max(vec2f(lowest - span.x, span.y - lowest), vec2f()));
    let phases = phase_functions(dot(ray, planet_frame.to_sun));
    // The distance scale clears the view of the ground, and leaves the sky.
    let thickness = select(planet_frame.air.distance_scale, 1.0, distance > 1e9) / planet_frame.air_scale;

    var gathered = vec3f();
    var through = vec3f(1.0);
    var reached = span.x;
    for (var step = 1.0; step <= STEPS && span.x < span.y; step += 1.0) {
        let root = (roots.x + roots.y) * step / STEPS - roots.x;
        let next = lowest + root * abs(root);
        let point = planet_frame.eye + ray * (0.5 * (reached + next));
        let altitude = max(altitude_of(point), 0.0);
        let rise = dot(up_at(point), planet_frame.to_sun);
        let air = planet_frame.air.scattering * exp(-altitude / (planet_frame.air_scale * planet_frame.air.height));
        let haze = planet_frame.air.haze * exp(-altitude / (planet_frame.air_scale * planet_frame.air.haze_height));
        let extinction = air + haze / HAZE_ALBEDO + 1e-12;
        let passed = exp(-extinction * thickness * (next - reached));
        let in_scattered = atmosphere_table(SUNLIGHT, altitude, rise) * (air * phases.x + haze * phases.y)
            + atmosphere_table(GLOW, altitude, rise) * (air + haze);
        gathered += through * (1.0 - passed) * in_scattered / extinction;
        through *= passed;
        reached = next;
    }
    return light * through + gathered;
}
