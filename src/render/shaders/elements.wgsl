// What the passes for water and clouds hand on, in 128 bits to a pixel. Where one is absent, its texture is a single zero.

@group(1) @binding(4) var handed_on: texture_storage_2d<rgba32uint, write>;
@group(1) @binding(12) var veils: texture_2d<u32>;
@group(1) @binding(13) var wets: texture_2d<u32>;

// Light is stored by its square root, up to this.
const BRIGHTEST = 64.0;

// Each share is stored as what it lacks of 1, so that zeros are a clear sky.
fn pack_veil(veil: Veil) -> vec4u {
    let ahead = sqrt(veil.ahead.rgb / BRIGHTEST);
    let mirrored = sqrt(veil.mirrored.rgb / BRIGHTEST);
    return vec4(
        pack2x16unorm(ahead.rg),
        pack2x16unorm(vec2f(ahead.b, 1.0 - veil.ahead.a)),
        pack2x16unorm(mirrored.rg),
        pack2x16unorm(vec2f(mirrored.b, 0.0)) | pack4x8unorm(vec4f(0.0, 0.0, 1.0 - veil.mirrored.a, 1.0 - veil.sun)),
    );
}

fn unpack_veil(bits: vec4u) -> Veil {
    let ahead = vec4f(unpack2x16unorm(bits.x), unpack2x16unorm(bits.y));
    let mirrored = vec3f(unpack2x16unorm(bits.z), unpack2x16unorm(bits.w).x);
    let shares = 1.0 - unpack4x8unorm(bits.w);
    return Veil(vec4f(BRIGHTEST * ahead.rgb * ahead.rgb, 1.0 - ahead.a), vec4f(BRIGHTEST * mirrored * mirrored, shares.z), shares.w);
}

// A draft has one for every few pixels each way, and they are interpolated.
fn veil_at(pixel: vec2u) -> Veil {
    let last = textureDimensions(veils) - 1;
    let place = max((vec2f(pixel) + 0.5) * vec2f(last + 1) / vec2f(frame.size) - 0.5, vec2f());
    let is_exact = all(last + 1 == frame.size) || all(last == vec2u());
    var sum = Veil();
    for (var tap = 0u; tap < select(4u, 1u, is_exact); tap++) {
        let texel = select(vec2u(place), pixel, is_exact) + vec2(tap & 1, tap >> 1);
        let nearness = 1.0 - abs(place - vec2f(texel));
        let weight = select(nearness.x * nearness.y, 1.0, is_exact);
        let veil = unpack_veil(textureLoad(veils, min(texel, last), 0));
        sum = Veil(sum.ahead + weight * veil.ahead, sum.mirrored + weight * veil.mirrored, sum.sun + weight * veil.sun);
    }
    return sum;
}

// The water at a pixel.
struct Wet {
    // From the eye to its surface: 0 if the pixel sees none, and negative if the eye is under it.
    distance: f32,
    // How far the pixel's ground lies below it at rest. Negative on dry land.
    depth: f32,
    // The rise per metre east and south of the waves that show, and the variance of that of the rest.
    slope: vec2f,
    variance: f32,
    foam: f32,
}

fn pack_wet(wet: Wet) -> vec4u {
    return vec4(bitcast<vec2u>(vec2f(wet.distance, wet.depth)), pack2x16snorm(wet.slope / 4.0), pack2x16unorm(vec2f(sqrt(wet.variance), wet.foam)));
}

fn wet_at(pixel: vec2u) -> Wet {
    let bits = textureLoad(wets, min(pixel, textureDimensions(wets) - 1), 0);
    let rest = unpack2x16unorm(bits.w);
    return Wet(bitcast<f32>(bits.x), bitcast<f32>(bits.y), 4.0 * unpack2x16snorm(bits.z), rest.x * rest.x, rest.y);
}

// Only drafts go without parallax.
fn is_refined() -> bool {
    return frame.parallax_steps > 0;
}

fn bearing_of(ray: vec3f) -> vec2f {
    return normalize(ray.xz + vec2f(1e-6, 0.0));
}

// The middle of the reflection. At a grazing angle it is higher than in a mirror, since the eye sees the slopes that face it.
fn mirrored_in(wet: Wet, ray: vec3f) -> vec3f {
    let deviation = sqrt(0.5 * wet.variance);
    let slope = wet.slope + bearing_of(ray) * 0.5 * deviation * deviation / (abs(ray.y) + 0.8 * deviation + 1e-4);
    let mirrored = reflect(ray, normal_of(slope));
    return vec3f(mirrored.x, abs(mirrored.y), mirrored.z);
}

// From 0 to 1, and evenly spread among a pixel's own samples.
fn stagger(pixel: vec2u) -> f32 {
    return fract(unit1(scramble(pixel.x + (pixel.y << 16) + 77)) + 0.618034 / frame.sample_weight);
}

// One of the directions that the water reflects, for a `share` from 0 to 1. Rough water smears things up and down.
fn scattered_by(wet: Wet, ray: vec3f, share: f32) -> vec3f {
    let mirrored = mirrored_in(wet, ray);
    let reach = min(3.0 * sqrt(wet.variance), 1.9 * mirrored.y);
    return normalize(mirrored + vec3f(0.0, reach * (share - 0.5), 0.0));
}
