// Each pixel's own light, before the air, in 128 bits.

var radiance: texture_2d<u32>;
var radiance_out: texture_storage_2d<rgba32uint, write>;

struct Radiance {
    light: vec3f,
    // The luminance of the light that falls on it, which the exposure is metered by.
    illuminance: f32,
    // The share of the sun that it sees.
    sun: f32,
}

fn pack_radiance(it: Radiance) -> vec4u {
    return vec4(bitcast<vec3u>(it.light), pack_halves(vec2f(it.illuminance, it.sun)));
}

fn radiance_at(pixel: vec2u) -> Radiance {
    let bits = textureLoad(radiance, pixel, 0);
    let rest = unpack_halves(bits.w);
    return Radiance(bitcast<vec3f>(bits.xyz), rest.x, rest.y);
}
