// Marches each pixel's ray through the clouds (after Lei 2024, §3.6), and finds their shadow on what it meets.

// `layer.rs` fills it in.
struct CloudLayer {
    // How far the wind has carried them.
    drift: vec2f,
    base: f32,
    top: f32,
    flatness: f32,
    // How much longer the steps are than those of the best picture.
    step_scale: f32,
}

var<uniform> layer: CloudLayer;
var cloud_light_out: texture_storage_2d<rgba16float, write>;
var cloud_reflection_out: texture_storage_2d<rgba16float, write>;
var cloud_facts_out: texture_storage_2d<rgba16float, write>;

// They are drawn to this many times the height of their top, or their thickness, and fade out before that.
const FARTHEST = 40.0;
// A sheet holds this share of the cloud that the whole layer would.
const SHEET = 0.018;

// From here to `shadow_direction`, a planet has its own.
const REFLECTS = true;

fn set_light_at(point: vec3f) {}

fn density_at(point: vec3f, level: f32, footprint: f32) -> Clouds {
    return field(sample_at(vec3f(point.x - layer.drift.x, level, point.z - layer.drift.y), footprint));
}

// The distances at which a ray comes between two altitudes, and leaves them.
fn span_between(start: vec3f, ray: vec3f, base: f32, top: f32) -> vec2f {
    let outer = span_below(top, start, ray);
    let inner = span_below(base, start, ray);
    let is_pierced = inner.x < inner.y;
    let span = select(
        vec2f(outer.x, select(outer.y, inner.x, is_pierced && inner.x > 0.0)),
        vec2f(inner.y, outer.y),
        is_pierced && inner.x <= 0.0 && inner.y > 0.0,
    );
    return max(span, vec2f());
}

fn farthest_from(start: vec3f) -> f32 {
    return FARTHEST * max(layer.top - layer.base, abs(layer.top - start.y));
}

// The distance that sets the length of a step.
fn step_distance(travelled: f32, entered: f32) -> f32 {
    return travelled;
}

// The sun's direction, kept off the horizon so that its ray leaves the layer.
fn shadow_direction() -> vec3f {
    return normalize(vec3f(frame.to_sun.x, max(frame.to_sun.y, 0.03), frame.to_sun.z));
}

fn cloud_at(point: vec3f, footprint: f32) -> Clouds {
    let altitude = altitude_of(point);
    var cloud = density_at(point, select(altitude, mix(layer.base, layer.top, 0.35), layer.flatness > 0.0), footprint);
    cloud.extinction = max(cloud.extinction, 0.0)
        * select(f32(altitude > layer.base && altitude < layer.top), SHEET, layer.flatness > 0.0);
    return cloud;
}

// The optical depths towards the sun and towards the sky. The first step goes up; the others triple in length, and see
// less and less detail.
fn optical_depths_around(start: vec3f, footprint: f32) -> vec2f {
    let thickness = layer.top - layer.base;
    var stride = 0.16 * thickness;
    var travelled = 0.0;
    var depths = vec2f();
    for (var step = 0; stride < thickness && depths.x < 80.0; step++) {
        let point = start + select(frame.to_sun, up_at(start), step == 0) * (travelled + 0.5 * stride);
        let depth = stride * cloud_at(point, max(footprint, select(0.3, 0.12, step == 0) * stride)).extinction;
        depths += select(vec2f(depth, 0.0), vec2f(0.0, depth), step == 0);
        travelled += select(stride, 0.0, step == 0);
        stride = select(3.0 * stride, thickness * select(0.025, 0.07, layer.step_scale > 2.5), step == 0);
    }
    return depths;
}

fn henyey_greenstein(cosine: f32, g: f32) -> f32 {
    let spread = 1.0 + g * g - 2.0 * g * cosine;
    return (1.0 - g * g) / (4.0 * PI * spread * sqrt(spread));
}

// The sun's light after one scattering, which makes the bright edges; after a few; and diffusing after many.
fn multiple_scattering(depth: f32, cosine: f32) -> f32 {
    let once = mix(henyey_greenstein(cosine, 0.75), henyey_greenstein(cosine, -0.2), 0.45) * exp(-depth);
    return once + 0.4 * henyey_greenstein(cosine, 0.4) * exp(-0.25 * depth) + 0.115 / (1.0 + 0.25 * depth);
}

struct CloudsAlongRay {
    // Their light, and their opacity.
    light: vec4f,
    distance: f32,
}

// `blur` is the angle that the ray covers.
fn march_clouds(start: vec3f, ray: vec3f, limit: f32, blur: f32, step_scale: f32, jitter: f32) -> CloudsAlongRay {
    let thickness = layer.top - layer.base;
    let farthest = farthest_from(start);
    let is_flat = layer.flatness > 0.0;
    let sheet = mix(layer.base, layer.top, 0.35);
    let span = span_between(
        start,
        ray,
        select(layer.base, sheet, is_flat),
        select(layer.top, sheet + 0.01 * thickness, is_flat),
    );
    let end = min(min(span.y, limit), farthest);
    let cosine = dot(ray, frame.to_sun);

    var travelled = span.x;
    var light = vec3f();
    var transmittance = 1.0;
    var mean_distance = 0.0;
    // Steps are long in clear air. One that meets a cloud is taken again in short ones, until the air has been clear a
    // while.
    var short_steps = 0;
    for (var step = 0; step < 400 && travelled < end && transmittance > 0.002; step++) {
        let paced = step_distance(travelled, span.x);
        let long = step_scale * clamp(0.05 * paced + 0.004 * thickness, 0.0, 0.05 * thickness + 0.008 * paced);
        let stride = select(
            min(long * select(1.0, 0.25, short_steps > 0), end - travelled),
            thickness / max(abs(dot(ray, up_at(start + ray * travelled))), 0.2),
            is_flat,
        );
        let distance = travelled + select(jitter * stride, 0.0, is_flat);
        let point = start + ray * distance;
        let footprint = max(blur * distance, select(0.1 * long, 0.0, is_flat));
        let cloud = cloud_at(point, footprint);
        let is_cloud = cloud.extinction > 0.0;
        if is_cloud && short_steps == 0 && !is_flat {
            travelled = max(travelled - select(1.0 - jitter, 0.0, step == 0) * stride, span.x);
            short_steps = 9;
            continue;
        }
        short_steps = select(max(short_steps - 1, 0), 5, is_cloud);
        if is_cloud {
            let share = transmittance * (1.0 - exp(-cloud.extinction * stride));
            set_light_at(point);
            let height = saturate((altitude_of(point) - layer.base) / thickness);
            let depths = optical_depths_around(point, footprint);
            let from_below = 0.6 * frame.air.ground * frame.air.ground_light * (1.0 - height);
            let around = from_below + frame.air.skylight * (0.3 + 0.2 * height + 0.55 * exp(-0.5 * depths.y));
            light += share * cloud.color * (
                sunlight_at(altitude_of(point)) * multiple_scattering(depths.x, cosine) + around / PI
            );
            mean_distance += share * distance;
            transmittance -= share;
        }
        travelled = select(travelled + stride, end, is_flat);
    }
    let opacity = 1.0 - transmittance;
    let distance = mean_distance / max(opacity, 1e-6);
    let seen = apply_aerial_perspective(
        light / max(opacity, 1e-6),
        ray,
        altitude_of(start + ray * distance),
        distance,
        sky_radiance(ray),
        0.8,
    );
    let shown = select(opacity, 1.0, transmittance <= 0.002) * (1.0 - smoothstep(0.55, 1.0, distance / farthest));
    return CloudsAlongRay(vec4f(seen * shown, shown), distance);
}

// Light that has been scattered only a little still arrives from about the sun.
fn sun_transmittance(point: vec3f) -> f32 {
    let span = span_between(point, shadow_direction(), layer.base, layer.top);
    let count = select(select(6, 3, layer.step_scale > 2.5), 1, layer.flatness > 0.0);
    let stride = (span.y - span.x) / f32(count);
    var depth = 0.0;
    for (var tap = 0; tap < count && stride > 0.0; tap++) {
        let along = span.x + stride * (f32(tap) + 0.35);
        depth += stride * cloud_at(point + shadow_direction() * along, 0.12 * (layer.top - layer.base)).extinction;
    }
    return 0.85 * exp(-0.3 * depth) + 0.15 / (1.0 + 0.05 * depth);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let texel = pixel_of(id);
    let pixel = min(texel * frame.cloud_stride + frame.cloud_offset, frame.size - 1);
    let position = load_position(pixel);
    let water_sample = water_sample_at(pixel);
    let ray = ray_through(pixel);
    let limit = select(
        select(1e9, distance(position.xyz, frame.eye), position.w != 0.0),
        max(water_sample.distance, 0.0),
        water_sample.distance != 0.0,
    );
    let met = frame.eye + ray * min(limit, 1e8);

    var ahead = CloudsAlongRay();
    var mirrored = vec4f();
    // One loop serves the eye's ray and its reflection, so that the graph is compiled once for both.
    for (var bounce = 0; bounce <= i32(REFLECTS && water_sample.distance > 0.0); bounce++) {
        let is_first = bounce == 0;
        let blur = frame.footprint_angle * f32(frame.cloud_stride)
            + select(0.25 * sqrt(water_sample.variance), 0.0, is_first);
        let step_scale = layer.step_scale * select(2.5, 1.0, is_first);
        let found = march_clouds(
            select(met, frame.eye, is_first),
            select(sample_reflection(water_sample, ray, accumulated_jitter(pixel)), ray, is_first),
            select(1e9, limit, is_first),
            blur,
            step_scale,
            pixel_jitter(pixel),
        );
        ahead.light = select(ahead.light, found.light, is_first);
        ahead.distance = select(ahead.distance, found.distance, is_first);
        mirrored = select(found.light, mirrored, is_first);
    }
    // Rough water shows more of the sky than a few rays can, so what they find counts for less.
    mirrored *= 1.0 - 0.65 * roughness_share(water_sample);
    var shadow = 0.0;
    // A loop of one turn, which Mesa's software driver skips where it would run both sides of an `if`. With an `if`, a
    // picture that is half sky takes about a tenth longer.
    for (var is_needed = limit < 1e9; is_needed; is_needed = false) {
        shadow = 1.0 - sun_transmittance(met);
    }
    let exposure = vec4f(vec3f(frame.pre_exposure), 1.0);
    let facts = vec4f(shadow, f32(limit < 1e9), f32(water_sample.distance > 0.0), min(1e-3 * ahead.distance, 6e4));
    textureStore(cloud_light_out, texel, ahead.light * exposure);
    textureStore(cloud_reflection_out, texel, mirrored * exposure);
    textureStore(cloud_facts_out, texel, facts);
    finish();
}
