// Adds one sample to each pixel's mean, for a still.

struct Accumulation {
    // Where the frame lies in `resolved_light_out`.
    corner: vec2u,
    // This sample's share of the mean.
    weight: f32,
}

var<uniform> accumulation: Accumulation;
var mean: texture_2d<f32>;
var mean_out: texture_storage_2d<rgba32float, write>;
// The mean again, with the logarithm of its depth. A moving frame can take that as its history.
var resolved_light_out: texture_storage_2d<rgba16float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let color_sample = unpack_color(textureLoad(color, pixel, 0));
    let before = textureLoad(mean, min(pixel, textureDimensions(mean) - 1), 0).rgb;
    let light = mix(before, color_sample.light, accumulation.weight);
    textureStore(mean_out, pixel, vec4f(light, 1.0));
    textureStore(resolved_light_out, pixel + accumulation.corner, vec4f(light, log2(color_sample.depth)));
}
