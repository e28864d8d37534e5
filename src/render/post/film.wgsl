// Takes the resolved light to the screen: exposure, a filmic S-curve, sRGB encoding and dithering.

var resolved_light: texture_2d<f32>;
var picture_out: texture_storage_2d<rgba8unorm, write>;
// Where the frame lies in both.
var<uniform> corner: vec2u;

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

fn light_at(pixel: vec2u) -> vec3f {
    return textureLoad(resolved_light, pixel, 0).rgb;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id) + corner;
    let light = light_at(pixel) * frame.gain;
    // The other channels show numbers, which no curve may bend.
    let shown = select(saturate(light), tone_map(light), frame.channel == 0);
    // Noise of half a code either way turns the steps in a smooth sky into grain too fine to see.
    let dither = (unit1(scramble(pixel.x + (pixel.y << 16))) - 0.5) / 255.0;
    textureStore(picture_out, pixel, vec4f(srgb_from_linear(shown) + dither, 1.0));
}
