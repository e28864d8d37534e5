// The water's surface at each pixel, in 128 bits, as `surface.wgsl` leaves it for the later passes. Zeros are dry land.

var water_samples: texture_2d<u32>;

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
    // How wet the pixel's ground is, from 0 to 1.
    wetness: f32,
}

fn pack_water_sample(water_sample: WaterSample) -> vec4u {
    return vec4(
        bitcast<vec2u>(vec2f(water_sample.distance, water_sample.depth)),
        pack2x16snorm(water_sample.slope / 4.0),
        pack2x16unorm(vec2f(sqrt(water_sample.variance), 0.0))
            | pack4x8unorm(vec4f(0.0, 0.0, water_sample.foam, water_sample.wetness)),
    );
}

fn water_sample_at(pixel: vec2u) -> WaterSample {
    let bits = textureLoad(water_samples, min(pixel, textureDimensions(water_samples) - 1), 0);
    let deviation = unpack2x16unorm(bits.w).x;
    let shares = unpack4x8unorm(bits.w);
    return WaterSample(
        bitcast<f32>(bits.x),
        bitcast<f32>(bits.y),
        4.0 * unpack2x16snorm(bits.z),
        deviation * deviation,
        shares.z,
        shares.w,
    );
}

// From 0 for a mirror to 1 for water that is too rough to show an image.
fn roughness_share(water_sample: WaterSample) -> f32 {
    return smoothstep(0.0005, 0.012, water_sample.variance);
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

// One of the directions that the water reflects, for a `share` from 0 to 1. Rough water smears things up and down.
fn sample_reflection(water_sample: WaterSample, ray: vec3f, share: f32) -> vec3f {
    let mirrored = mean_reflection(water_sample, ray);
    let reach = min(3.0 * sqrt(water_sample.variance), 1.9 * mirrored.y);
    return normalize(mirrored + vec3f(0.0, reach * (share - 0.5), 0.0));
}

// Wet ground is darker, and glossy where no water lies over it.
fn wetted(surface_sample: GBufferSample, water_sample: WaterSample) -> GBufferSample {
    var it = surface_sample;
    it.albedo *= mix(1.0, select(0.5, 0.8, water_sample.distance != 0.0), water_sample.wetness);
    it.roughness = select(mix(it.roughness, 0.35, water_sample.wetness), 1.0, water_sample.distance != 0.0);
    return it;
}
