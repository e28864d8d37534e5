// Lights each pixel through the graph's lighting node, adds sky and haze, and averages it into the picture.

@group(1) @binding(1) var places: texture_2d<f32>;
@group(1) @binding(2) var surfaces: texture_2d<u32>;
@group(1) @binding(3) var skyline: texture_2d<f32>;
@group(1) @binding(4) var openness: texture_2d<f32>;
@group(1) @binding(5) var sky_table: texture_2d<f32>;
@group(1) @binding(6) var bilinear: sampler;
@group(1) @binding(7) var last_mean: texture_2d<f32>;
@group(1) @binding(8) var next_mean: texture_storage_2d<rgba32float, write>;
@group(1) @binding(9) var<storage, read_write> pixels: array<u32>;

// Haze scatters blue most, which is what turns far ridges blue before they turn pale.
const HAZE_COLOR = vec3f(0.64, 0.96, 1.45);

const CHANNEL_BACKDROP = vec3f(0.01, 0.011, 0.013);

// A texture whose first and last texels lie at 0 and 1.
fn edge_to_edge(table: texture_2d<f32>, across: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(table));
    return textureSampleLevel(table, bilinear, (across * (size - 1.0) + 0.5) / size, 0.0);
}

fn sun_bearing() -> vec2f {
    return normalize(frame.to_sun.xz + vec2f(1e-6, 0.0));
}

// Below the horizon it gives the horizon.
fn sky_towards(direction: vec3f) -> vec3f {
    let from_sun = acos(clamp(dot(normalize(direction.xz + vec2f(1e-6, 0.0)), sun_bearing()), -1.0, 1.0));
    return edge_to_edge(sky_table, sqrt(vec2f(from_sun / PI, asin(saturate(direction.y)) * 2.0 / PI))).rgb;
}

// The sky and the sun's disc, over a plain that is lost in haze.
fn backdrop(ray: vec3f, sky: vec3f) -> vec3f {
    let disc = soft_step(0.0, 2.0 * frame.pixel_angle, min(frame.sun_radius, 0.01) - distance(ray, frame.to_sun));
    let plain = mix(sky, frame.bounce / PI, 0.8 * (1.0 - exp(2.5 * min(ray.y, 0.0))));
    return select(plain, sky + 20.0 * disc * frame.sunlight, ray.y > 0.0);
}

// The share of the sun's disc that stands above the skyline.
fn sun_seen(across: vec2f) -> f32 {
    let clearance = asin(clamp(frame.to_sun.y, -1.0, 1.0)) - atan(edge_to_edge(skyline, across).x);
    return soft_step(0.0, 2.0 * frame.sun_radius, clearance);
}

fn shading_at(place: vec4f, shaded: Shaded, ray: vec3f) -> Shading {
    let across = place.xz / frame.extent + 0.5;
    let normal = shaded.normal;
    let on_wall = place.w < 0.0;
    // Both the land around and the ground's own tilt hide the sky. Where they agree it is the same sky.
    let tilt = max(0.5 + 0.5 * normal.y, 1e-3);
    let beside_ball = past_ball(place);
    let around = select(edge_to_edge(openness, across).x, 1.0, on_wall) * beside_ball.y;
    let open = min(tilt, around * (0.5 + 0.5 * tilt));
    let from_sky = max(frame.skylight * tilt + frame.skylight_tipped * dot(normal.xz, sun_bearing()), vec3f()) * open / tilt;

    var shading: Shading;
    shading.material = shaded.material;
    shading.normal = normal;
    shading.to_eye = -ray;
    shading.to_sun = frame.to_sun;
    // Relief too fine to cast its own shadows hides the sun as it does the sky, and a low sun more.
    let in_crevices = pow(max(shaded.material.occlusion, 1e-6), 1.2 - 0.8 * saturate(frame.to_sun.y));
    shading.sunlight = frame.sunlight * select(sun_seen(across), 1.0, on_wall) * beside_ball.x * min(shaded.unshadowed, in_crevices);
    shading.skylight = (from_sky + frame.bounce * (1.0 - open)) * shaded.material.occlusion;
    let mirrored = reflect(ray, normal);
    let sharp = mix(frame.bounce / PI, sky_towards(mirrored), soft_step(1.0 - around, 0.3, mirrored.y + 0.1));
    shading.reflection = mix(sharp, shading.skylight / PI, shaded.material.roughness);
    return shading;
}

// What is left of a point's light after the haze, whose density falls off with height.
fn through_haze(position: vec3f) -> vec3f {
    let heights = max(vec2f(frame.eye.y, position.y) - frame.base, vec2f()) / frame.haze_depth;
    let rise = max(abs(heights.x - heights.y), 1e-3);
    let mean_density = exp(-min(heights.x, heights.y)) * (1.0 - exp(-rise)) / rise;
    return exp(-frame.haze_density * mean_density * distance(position, frame.eye) * HAZE_COLOR);
}

// What a channel view shows. Data is decoded as sRGB here, so that the screen gets the numbers themselves.
fn channel_of(shaded: Shaded) -> vec3f {
    let data = select(vec3f(shaded.material.roughness), 0.5 + 0.5 * shaded.normal.xzy * vec3f(1.0, -1.0, 1.0), frame.channel == 2);
    let hillshade = 0.3 + 0.25 * shaded.normal.y + 0.65 * max(dot(shaded.normal, frame.to_sun), 0.0);
    let color = shaded.material.albedo * select(1.0, hillshade, frame.channel == 4);
    return select(color, linear_from_srgb(data), frame.channel == 2 || frame.channel == 3);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let offset = (vec2f(pixel) + 0.5 - frame.centre) * frame.pixel_angle;
    let ray = normalize(frame.forward + frame.right * offset.x - frame.up * offset.y);
    let place = textureLoad(places, pixel, 0);
    let sky = sky_towards(ray);

    let shaded = unpack_shaded(textureLoad(surfaces, pixel, 0));
    let lit = field(spot_of(place).sample, shading_at(place, shaded, ray));
    // The clamp also turns a NaN from a faulty lighting node into a number, on most GPUs.
    let land = mix(sky, clamp(lit, vec3f(), vec3f(100.0)), through_haze(place.xyz));
    let light = select(land, backdrop(ray, sky), place.w == 0.0) * frame.sun_color * frame.exposure;

    let is_lit = frame.channel == 0;
    let shown = select(select(channel_of(shaded), CHANNEL_BACKDROP, place.w == 0.0), light, is_lit);

    let mean = mix(textureLoad(last_mean, pixel, 0).rgb, shown, frame.sample_weight);
    textureStore(next_mean, pixel, vec4f(mean, 1.0));
    pixels[pixel.y * frame.size.x + pixel.x] = developed(select(saturate(mean), filmic(mean), is_lit), pixel);
    finish();
}
