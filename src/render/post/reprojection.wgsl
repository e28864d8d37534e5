// Temporal upsampling for a moving camera: blends this frame's jittered samples into the reprojected earlier frames.
//
// The history is trusted where its depth agrees with the pixel's. Elsewhere, and on whatever moves by itself, it is
// clamped to the colours of the samples around, which leaves no ghosts.

struct Reprojection {
    // The least that a new sample counts for. It is 1 without a history.
    weight: f32,
    // 1 if time has passed since the history was drawn.
    is_playing: u32,
}

var<uniform> reprojection: Reprojection;
// Both hold the logarithm of the depth in their last part.
var history: texture_2d<f32>;
var resolved_light_out: texture_storage_2d<rgba16float, write>;

// Depths that differ by less than this many octaves are of one surface.
const DEPTH_TOLERANCE = 0.15;
// Of the cubic that resamples the history. This is Catmull-Rom's; any more rings over many frames.
const SHARPNESS = 0.5;
// Of the kernel that weighs the new samples, in the output's pixels.
const KERNEL_RADIUS = 0.8;
// The share of a long history that a sample in the middle of a pixel replaces: where the picture is nearly still, and
// where it moves by a pixel in each frame, so that resampling blurs the history.
const SAMPLE_WEIGHTS = vec2f(0.04, 0.38);

fn history_tap(texel: vec2f, size: vec2f) -> vec4f {
    return textureSampleLevel(history, bilinear, texel / size, 0.0);
}

// Bicubic interpolation, which keeps the history sharp. It is taken as the bilinear
// value less a share of its second differences along each axis, which needs five taps.
fn sample_history(place: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(history));
    let texel = place * size;
    let share = fract(texel - 0.5);
    let lobes = SHARPNESS * share * (1.0 - share);
    let middle = history_tap(texel, size);
    let across = history_tap(texel - vec2f(1.0, 0.0), size) + history_tap(texel + vec2f(1.0, 0.0), size);
    let down = history_tap(texel - vec2f(0.0, 1.0), size) + history_tap(texel + vec2f(0.0, 1.0), size);
    let light = middle.rgb - lobes.x * (across.rgb - 2.0 * middle.rgb) - lobes.y * (down.rgb - 2.0 * middle.rgb);
    return vec4f(light, middle.a);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let place = (vec2f(pixel) + 0.5) / vec2f(frame.grid);
    let position = place * vec2f(frame.size) - 0.5 - frame.jitter;
    let first = vec2i(floor(position));
    let last = vec2i(frame.size) - 1;
    let a = unpack_color(textureLoad(color, clamp(first, vec2i(), last), 0));
    let b = unpack_color(textureLoad(color, clamp(first + vec2(1, 0), vec2i(), last), 0));
    let c = unpack_color(textureLoad(color, clamp(first + vec2(0, 1), vec2i(), last), 0));
    let d = unpack_color(textureLoad(color, clamp(first + vec2(1, 1), vec2i(), last), 0));
    let lights = mat4x3f(a.light, b.light, c.light, d.light);

    // Each sample counts by a narrow kernel in the output's pixels, so that many frames build up the finer picture.
    let share = fract(position);
    let away_x = vec4f(share.x, 1.0 - share.x, share.x, 1.0 - share.x);
    let away_y = vec4f(share.y, share.y, 1.0 - share.y, 1.0 - share.y);
    let magnification = f32(frame.grid.x) / f32(frame.size.x);
    let scale = magnification / KERNEL_RADIUS;
    let falloff = saturate(1.0 - scale * scale * (away_x * away_x + away_y * away_y));
    let weights = falloff * falloff + 1e-3;
    let confidence = dot(weights, vec4f(1.0));
    let interpolated = lights * ((1.0 - away_x) * (1.0 - away_y));

    // An outline moves with the nearer of its two sides.
    let upper = select(vec3f(a.motion, a.depth), vec3f(b.motion, b.depth), b.depth < a.depth);
    let lower = select(vec3f(c.motion, c.depth), vec3f(d.motion, d.depth), d.depth < c.depth);
    let nearest = select(upper, lower, lower.z < upper.z);
    let before = place + nearest.xy / (frame.pixel_angle * vec2f(frame.size));
    let earlier = sample_history(before);
    let depths = log2(vec2f(nearest.z, max(max(a.depth, b.depth), max(c.depth, d.depth))));
    let mismatch = max(depths.x - earlier.a, earlier.a - depths.y);
    let is_animated = reprojection.is_playing != 0 && (a.is_animated || d.is_animated);
    let trust = saturate(2.0 - mismatch / DEPTH_TOLERANCE) * f32(!is_animated);

    let low = min(min(a.light, b.light), min(c.light, d.light));
    let high = max(max(a.light, b.light), max(c.light, d.light));
    let room = trust * (1.2 * (high - low) + 0.2 * high);
    let kept = clamp(earlier.rgb, max(low - room, vec3f()), high + room);
    let is_known = reprojection.weight < 1.0 && all(before == saturate(before));
    let speed = saturate(length((before - place) * vec2f(frame.grid)));
    let least = max(reprojection.weight, mix(SAMPLE_WEIGHTS.x, SAMPLE_WEIGHTS.y, speed));
    let weight = saturate(max(least, 0.4 - trust) * confidence);
    let light = select(interpolated, mix(kept, lights * weights / confidence, weight), is_known);
    textureStore(resolved_light_out, pixel, vec4f(light, depths.x));
}
