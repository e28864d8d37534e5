// Gives every pixel of a draft its clouds, from the marched pixels around it and from the last frame's.

var cloud_history: texture_2d<f32>;
// The most that it counts for.
var<uniform> history_weight: f32;
var cloud_light_out: texture_storage_2d<rgba16float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let texel = textureLoad(geometry, pixel, 0);
    let is_sky = kind_of(texel) == KIND_SKY && water_sample_at(pixel).distance == 0.0;
    let limit = select(1e9, 1.5 * depth_of(texel), kind_of(texel) != KIND_SKY);
    let position = cloud_grid_position(vec2f(pixel));
    let last = vec2i(textureDimensions(cloud_light)) - 1;

    var sum = vec4f();
    var low = vec4f(1e9);
    var high = vec4f();
    var total = 0.0;
    var distances = vec2f(1e-2, 1e-6);
    for (var tap = 0; tap < 4; tap++) {
        let marched = vec2i(floor(position)) + vec2(tap & 1, tap >> 1);
        let facts = textureLoad(cloud_facts, clamp(marched, vec2i(), last), 0);
        // Clouds that lie behind this pixel's ground do not show in it, and nor does the want of any before other
        // ground.
        let light = textureLoad(cloud_light, clamp(marched, vec2i(), last), 0) * f32(1e3 * facts.w < limit);
        let is_alike = (facts.y == 0.0) == is_sky;
        let nearness = 1.001 - abs(position - vec2f(marched));
        let weight = nearness.x * nearness.y * select(1e-3, 1.0, is_alike);
        sum += weight * light;
        total += weight;
        low = select(low, min(low, light), is_alike);
        high = select(high, max(high, light), is_alike);
        distances += weight * light.a * vec2f(1e3 * facts.w, 1.0);
    }
    let current = sum / total;

    let depth = distances.x / distances.y * dot(ray_through(pixel), frame.forward);
    let before = (vec2f(pixel) + 0.5 + motion_at(pixel, depth) / frame.pixel_angle) / vec2f(frame.size);
    let room = 0.25 * max(high - low, vec4f());
    let history = clamp(
        textureSampleLevel(cloud_history, bilinear, before, 0.0),
        max(min(low, current) - room, vec4f()),
        max(high, current) + room,
    );
    // A pixel that was marched, or lies next to one, has the most to add.
    let away = position - round(position);
    let fresh = (1.0 - history_weight) * mix(2.2, 0.3, saturate(2.0 * length(away)));
    let is_known = history_weight > 0.0 && all(before == saturate(before));
    let light = mix(history, current, select(1.0, saturate(fresh), is_known));
    textureStore(cloud_light_out, pixel, vec4f(light.rgb, saturate(light.a)));
}
