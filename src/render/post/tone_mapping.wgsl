// Accumulates samples in HDR, and takes their mean to the screen: a filmic S-curve, sRGB encoding and dithering.

var last_mean: texture_2d<f32>;
var next_mean: texture_storage_2d<rgba32float, write>;
var<storage, read_write> pixels: array<u32>;

// The light that the curve shows as half of white.
const FILM_MIDDLE = 0.52;

// Each channel follows an S-curve that never quite reaches white. A little of each is mixed into the
// others first, so that very bright colours pale rather than shift in hue.
fn tone_map(light: vec3f) -> vec3f {
    let mixed = mix(vec3f(luminance(light)), light, 0.92 * frame.saturation);
    let graded = pow(max(mixed / FILM_MIDDLE, vec3f(1e-9)), vec3f(frame.contrast));
    // The straight part keeps the shadows open.
    let exposed = graded * (0.18 + 0.82 * pow(graded, vec3f(0.62)));
    return 1.0 - 1.0 / (exposed + 1.0);
}

fn srgb_from_linear(linear: vec3f) -> vec3f {
    return select(1.055 * pow(linear, vec3f(1.0 / 2.4)) - 0.055, 12.92 * linear, linear < vec3f(0.0031308));
}

fn linear_from_srgb(encoded: vec3f) -> vec3f {
    return select(pow((encoded + 0.055) / 1.055, vec3f(2.4)), encoded / 12.92, encoded < vec3f(0.04045));
}

// Adds a sample to the pixel's mean, and returns that.
fn accumulate(pixel: vec2u, light: vec3f) -> vec3f {
    let mean = mix(textureLoad(last_mean, pixel, 0).rgb, light, frame.sample_weight);
    textureStore(next_mean, pixel, vec4f(mean, 1.0));
    return mean;
}

// Noise of half a code either way turns the steps in a smooth sky into grain too fine to see.
fn write_pixel(pixel: vec2u, color: vec3f) {
    let dither = (unit1(scramble(pixel.x + (pixel.y << 16))) - 0.5) / 255.0;
    pixels[pixel.y * frame.size.x + pixel.x] = pack4x8unorm(vec4f(srgb_from_linear(color) + dither, 1.0));
}
