// The buffers that the passes for water and clouds write for later ones, with 128 bits to a pixel. Where an element is
// absent, its texture is a single zero.

var packed_output: texture_storage_2d<rgba32uint, write>;
var cloud_samples: texture_2d<u32>;
var water_samples: texture_2d<u32>;

// Light is stored by its square root, up to this.
const BRIGHTEST = 64.0;

// Each share is stored as what it lacks of 1, so that zeros are a clear sky.
fn pack_cloud_sample(cloud_sample: CloudSample) -> vec4u {
    let ahead = sqrt(cloud_sample.ahead.rgb / BRIGHTEST);
    let mirrored = sqrt(cloud_sample.mirrored.rgb / BRIGHTEST);
    return vec4(
        pack2x16unorm(ahead.rg),
        pack2x16unorm(vec2f(ahead.b, 1.0 - cloud_sample.ahead.a)),
        pack2x16unorm(mirrored.rg),
        pack2x16unorm(vec2f(mirrored.b, 0.0)) | pack4x8unorm(
            vec4f(0.0, 0.0, 1.0 - cloud_sample.mirrored.a, 1.0 - cloud_sample.sun),
        ),
    );
}

fn unpack_cloud_sample(bits: vec4u) -> CloudSample {
    let ahead = vec4f(unpack2x16unorm(bits.x), unpack2x16unorm(bits.y));
    let mirrored = vec3f(unpack2x16unorm(bits.z), unpack2x16unorm(bits.w).x);
    let shares = 1.0 - unpack4x8unorm(bits.w);
    return CloudSample(
        vec4f(BRIGHTEST * ahead.rgb * ahead.rgb, 1.0 - ahead.a),
        vec4f(BRIGHTEST * mirrored * mirrored, shares.z),
        shares.w,
    );
}

// A draft has one for every few pixels each way, and they are interpolated.
// @override
fn cloud_sample_at(pixel: vec2u) -> CloudSample {
    let last = textureDimensions(cloud_samples) - 1;
    let position = max((vec2f(pixel) + 0.5) * vec2f(last + 1) / vec2f(frame.size) - 0.5, vec2f());
    let is_exact = all(last + 1 == frame.size) || all(last == vec2u());
    var sum = CloudSample();
    for (var tap = 0u; tap < select(4u, 1u, is_exact); tap++) {
        let texel = select(vec2u(position), pixel, is_exact) + vec2(tap & 1, tap >> 1);
        let nearness = 1.0 - abs(position - vec2f(texel));
        let weight = select(nearness.x * nearness.y, 1.0, is_exact);
        let cloud_sample = unpack_cloud_sample(textureLoad(cloud_samples, min(texel, last), 0));
        sum = CloudSample(
            sum.ahead + weight * cloud_sample.ahead,
            sum.mirrored + weight * cloud_sample.mirrored,
            sum.sun + weight * cloud_sample.sun,
        );
    }
    return sum;
}

// The water at a pixel.
struct WaterSample {
    // From the eye to its surface: 0 if the pixel sees none, and negative if the eye is under it.
    distance: f32,
    // How far the pixel's ground lies below it at rest. Negative on dry land.
    depth: f32,
    // The rise per metre east and south of the waves that show, and the variance of that of the rest.
    slope: vec2f,
    variance: f32,
    foam: f32,
}

fn pack_water_sample(water_sample: WaterSample) -> vec4u {
    return vec4(
        bitcast<vec2u>(vec2f(water_sample.distance, water_sample.depth)),
        pack2x16snorm(water_sample.slope / 4.0),
        pack2x16unorm(vec2f(sqrt(water_sample.variance), water_sample.foam)),
    );
}

fn water_sample_at(pixel: vec2u) -> WaterSample {
    let bits = textureLoad(water_samples, min(pixel, textureDimensions(water_samples) - 1), 0);
    let rest = unpack2x16unorm(bits.w);
    return WaterSample(
        bitcast<f32>(bits.x),
        bitcast<f32>(bits.y),
        4.0 * unpack2x16snorm(bits.z),
        rest.x * rest.x,
        rest.y,
    );
}

fn bearing_of(ray: vec3f) -> vec2f {
    return normalize(ray.xz + vec2f(1e-6, 0.0));
}

// The middle of the reflection. At a grazing angle it is higher than in a mirror, since the eye sees the slopes that
// face it.
fn mean_reflection(water_sample: WaterSample, ray: vec3f) -> vec3f {
    let deviation = sqrt(0.5 * water_sample.variance);
    let slope = water_sample.slope + bearing_of(ray) * 0.5 * deviation * deviation
        / (abs(ray.y) + 0.8 * deviation + 1e-4);
    let mirrored = reflect(ray, normal_of(slope));
    return vec3f(mirrored.x, abs(mirrored.y), mirrored.z);
}

// From 0 to 1, and evenly spread among a pixel's own samples.
fn pixel_jitter(pixel: vec2u) -> f32 {
    return fract(unit1(scramble(pixel.x + (pixel.y << 16) + 77)) + 0.618034 / frame.sample_weight);
}

// One of the directions that the water reflects, for a `share` from 0 to 1. Rough water smears things up and down.
fn sample_reflection(water_sample: WaterSample, ray: vec3f, share: f32) -> vec3f {
    let mirrored = mean_reflection(water_sample, ray);
    let reach = min(3.0 * sqrt(water_sample.variance), 1.9 * mirrored.y);
    return normalize(mirrored + vec3f(0.0, reach * (share - 0.5), 0.0));
}
