// An unsharp mask for the film, which restores the contrast that upsampling takes from fine detail.

const SHARPENING = 1.0;
// How far a pixel may go beyond the range of its neighbours, as a share of its light. More would draw halos.
const OVERSHOOT = 0.1;

// @override
fn light_at(pixel: vec2u) -> vec3f {
    let after = min(pixel + 1, frame.grid - 1);
    let before = max(pixel, vec2u(1)) - 1;
    let middle = textureLoad(resolved_light, pixel, 0).rgb;
    let left = textureLoad(resolved_light, vec2(before.x, pixel.y), 0).rgb;
    let right = textureLoad(resolved_light, vec2(after.x, pixel.y), 0).rgb;
    let above = textureLoad(resolved_light, vec2(pixel.x, before.y), 0).rgb;
    let below = textureLoad(resolved_light, vec2(pixel.x, after.y), 0).rgb;
    let low = min(middle, min(min(left, right), min(above, below)));
    let high = max(middle, max(max(left, right), max(above, below)));
    let detail = middle - 0.25 * (left + right + above + below);
    return clamp(middle + SHARPENING * detail, (1.0 - OVERSHOOT) * low, (1.0 + OVERSHOOT) * high);
}
