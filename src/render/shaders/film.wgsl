// From scene light to the screen.

// Each channel follows an S-curve that keeps mid-grey and never quite reaches white. A little of
// each is mixed into the others first, so that very bright colours pale rather than shift in hue.
fn filmic(light: vec3f) -> vec3f {
    let grey = vec3f(luminance(light));
    let exposed = pow(max(mix(light, grey, 0.08), vec3f(1e-9)), vec3f(1.4));
    return exposed / (exposed + 0.4);
}

fn srgb_from_linear(linear: vec3f) -> vec3f {
    return select(1.055 * pow(linear, vec3f(1.0 / 2.4)) - 0.055, 12.92 * linear, linear < vec3f(0.0031308));
}

fn linear_from_srgb(encoded: vec3f) -> vec3f {
    return select(pow((encoded + 0.055) / 1.055, vec3f(2.4)), encoded / 12.92, encoded < vec3f(0.04045));
}

// Noise of half a code either way turns the steps in a smooth sky into grain too fine to see.
fn developed(color: vec3f, pixel: vec2u) -> u32 {
    let dither = (unit1(scramble(pixel.x + (pixel.y << 16))) - 0.5) / 255.0;
    return pack4x8unorm(vec4f(srgb_from_linear(color) + dither, 1.0));
}
