// The light in a planet's air, from the tables of `shell.rs`. It replaces the flat world's sky, haze and shadows.

@group(1) @binding(9) var air_tables: texture_2d_array<f32>;
@group(1) @binding(11) var shadows: texture_2d<u32>;

const SUNLIGHT = 0;
const GLOW = 1;
const SKYLIGHT = 2;
const HIGH_SKY = 3;
const LOW_SKY = 4;
// As in `atmosphere.rs`.
const AIR_TOP = 90e3;

// The sine of the sun's elevation, and the share of it that the land leaves, where the light is being worked out.
var<private> sun_rise: f32;
var<private> sun_seen: f32;

fn air_table(layer: i32, altitude: f32, rise: f32) -> vec3f {
    let across = vec2f(0.5 + 0.5 * sign(rise) * sqrt(abs(rise)), sqrt(saturate(altitude / (given.air_scale * AIR_TOP))));
    let size = vec2f(textureDimensions(air_tables));
    return textureSampleLevel(air_tables, bilinear, (across * (size - 1.0) + 0.5) / size, layer, 0.0).rgb;
}

// Sets the light to that at a point.
fn light_from(point: vec3f) {
    sun_rise = dot(up_at(point), given.to_sun);
    frame.air.skylight = air_table(SKYLIGHT, altitude_of(point), sun_rise);
    frame.air.skylight_tipped = vec3f();
    frame.air.ground_light = frame.air.skylight + sunlight_at(0.0) * max(sun_rise, 0.0);
}

// The pixel's place, in the frame that is level this far along its ray, where the altitude is known.
fn level_place(pixel: vec2u, place: vec4f, distance: f32, altitude: f32) -> vec4f {
    let ray = ray_through(pixel);
    light_from(given.eye + ray * distance);
    stand_on(ray, distance, altitude);
    sun_seen = 1.0 - bitcast<f32>(textureLoad(shadows, pixel, 0).x);
    return vec4f(frame.eye + ray * standing * length(place.xyz - given.eye), place.w);
}

fn place_at(pixel: vec2u) -> vec4f {
    let place = textureLoad(places, pixel, 0);
    return level_place(pixel, place, distance(place.xyz, given.eye), altitude_of(place.xyz));
}

fn sunlight_at(height: f32) -> vec3f {
    return air_table(SUNLIGHT, height, sun_rise);
}

fn sky_towards(direction: vec3f) -> vec3f {
    return mix(air_table(HIGH_SKY, 0.0, sun_rise), air_table(LOW_SKY, 0.0, sun_rise), pow(1.001 - saturate(direction.y), 3.0));
}

fn shade_at(ground: vec2f) -> vec2f {
    return vec2f(sun_seen, 1.0);
}

fn filtered(place: vec4f, ray: vec3f, own: vec4f) -> vec4f {
    return own;
}

// `ray` is from the eye, in the planet's own frame. Steps are shortest where it is lowest.
fn through_air(light: vec3f, ray: vec3f, height: f32, distance: f32, sky: vec3f, sunlit: f32) -> vec3f {
    const STEPS = 12.0;
    let span = clamp(span_under(0.8 * AIR_TOP * given.air_scale, given.eye, ray), vec2f(), vec2f(distance));
    let lowest = clamp(-dot(from_centre(given.eye), ray), span.x, max(span.x, span.y));
    let roots = sqrt(max(vec2f(lowest - span.x, span.y - lowest), vec2f()));
    let phases = phases_of(dot(ray, given.to_sun));
    // The distance scale clears the view of the ground, and leaves the sky.
    let thickness = select(given.air.distance_scale, 1.0, distance > 1e9) / given.air_scale;

    var gathered = vec3f();
    var through = vec3f(1.0);
    var reached = span.x;
    for (var step = 1.0; step <= STEPS && span.x < span.y; step += 1.0) {
        let root = (roots.x + roots.y) * step / STEPS - roots.x;
        let next = lowest + root * abs(root);
        let point = given.eye + ray * (0.5 * (reached + next));
        let altitude = max(altitude_of(point), 0.0);
        let rise = dot(up_at(point), given.to_sun);
        let air = given.air.scattering * exp(-altitude / (given.air_scale * given.air.height));
        let haze = given.air.haze * exp(-altitude / (given.air_scale * given.air.haze_height));
        let extinction = air + haze / HAZE_ALBEDO + 1e-12;
        let passed = exp(-extinction * thickness * (next - reached));
        let scattered = air_table(SUNLIGHT, altitude, rise) * (air * phases.x + haze * phases.y) + air_table(GLOW, altitude, rise) * (air + haze);
        gathered += through * (1.0 - passed) * scattered / extinction;
        through *= passed;
        reached = next;
    }
    return light * through + gathered;
}

// At most one in each cell of a lattice around the planet.
fn stars_towards(ray: vec3f) -> vec3f {
    let cell = floor(70.0 * ray);
    let own = unit3(cell_bits(Lattice(vec3f(), vec2f(), 1), cell));
    let away = distance(ray, normalize(cell + 0.2 + 0.6 * own)) / max(given.pixel_angle, 5e-4);
    return 0.25 * pow(fract(37.0 * own.x), 14.0) * exp(-2.5 * away * away) * mix(vec3f(1.0, 0.8, 0.6), vec3f(0.7, 0.85, 1.0), own.y);
}

fn compose(pixel: vec2u, level_ray: vec3f, place: vec4f, lit: vec3f, sun: f32) {
    let distance = select(1e10, distance(place.xyz, frame.eye), place.w != 0.0);
    frame = given;
    let ray = ray_through(pixel);
    // Stars are lost in a bright sky.
    let daylight = luminance(air_table(HIGH_SKY, altitude_of(given.eye), dot(up_at(given.eye), given.to_sun)));
    let space = stars_towards(ray) * exp(-400.0 * daylight) + PI * sun_glare(ray);
    let veil = veil_at(pixel);
    let light = through_air(select(space, lit, place.w != 0.0), ray, 0.0, distance, vec3f(), 1.0) * veil.ahead.a + veil.ahead.rgb;
    show(pixel, filmic(accumulated(pixel, light * frame.gain)));
}
