// One finished sample of each pixel, in 128 bits, with all that the temporal resolve and the exposure meter need.

var color: texture_2d<u32>;
var color_out: texture_storage_2d<rgba32uint, write>;

// The metered light of a pixel that has no say in the exposure.
const NOT_METERED = -1.0;

struct ColorSample {
    // Both are pre-exposed.
    light: vec3f,
    metered: f32,
    // Of what the pixel mostly shows.
    motion: vec2f,
    depth: f32,
    // Whether that changes with time.
    is_animated: bool,
}

fn pack_color(it: ColorSample) -> vec4u {
    let light = vec4f(it.light, it.metered);
    let depth = bitcast<u32>(select(it.depth, -it.depth, it.is_animated));
    return vec4(pack_halves(light.rg), pack_halves(light.ba), pack_motion(it.motion), depth);
}

fn unpack_color(bits: vec4u) -> ColorSample {
    let light = vec4f(unpack_halves(bits.x), unpack_halves(bits.y));
    let depth = bitcast<f32>(bits.w);
    return ColorSample(light.rgb, light.a, unpack_motion(bits.z), abs(depth), depth < 0.0);
}
