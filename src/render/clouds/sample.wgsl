// What the clouds do to each pixel, as their passes leave it for the later ones. Zeros are a clear sky.

const HAS_CLOUDS = true;

// Their pre-exposed light and their opacity: along each pixel's ray, and along each marched pixel's reflection.
var cloud_light: texture_2d<f32>;
var cloud_reflection: texture_2d<f32>;
// For each marched pixel: the share of the sun that they take, 1 if it meets ground or water, 1 if that is water, and
// their distance in kilometres.
var cloud_facts: texture_2d<f32>;

// A pixel's place among the marched ones.
fn cloud_grid_position(pixel: vec2f) -> vec2f {
    return (pixel - vec2f(frame.cloud_offset)) / f32(frame.cloud_stride);
}

fn sample_marched(marched: texture_2d<f32>, pixel: vec2f) -> vec4f {
    let place = (cloud_grid_position(pixel) + 0.5) / vec2f(textureDimensions(marched));
    return textureSampleLevel(marched, bilinear, place, 0.0);
}

fn cloud_light_at(pixel: vec2u) -> vec4f {
    let stored = textureLoad(cloud_light, min(pixel, textureDimensions(cloud_light) - 1), 0);
    return select(vec4f(), vec4f(stored.rgb / frame.pre_exposure, stored.a), HAS_CLOUDS);
}

// The share of the sun that they leave. Marched pixels that meet only sky have no say in it.
fn cloud_sunlight_at(pixel: vec2u) -> f32 {
    let facts = sample_marched(cloud_facts, vec2f(pixel));
    return select(1.0, 1.0 - saturate(facts.x / max(facts.y, 1e-3)), HAS_CLOUDS);
}

// Each marched pixel has followed just one of its reflection's rays, so neighbours pool theirs.
fn cloud_reflection_at(pixel: vec2u) -> vec4f {
    var sum = vec4f();
    var weight = 1e-3;
    for (var tap = 0u; tap < select(1u, 4u, is_refined()); tap++) {
        let place = vec2f(pixel) + select(vec2f(), 1.3 * vec2f(vec2(tap & 1, tap >> 1)) - 0.65, is_refined());
        sum += sample_marched(cloud_reflection, place);
        weight += sample_marched(cloud_facts, place).z;
    }
    return vec4f(sum.rgb / frame.pre_exposure, sum.a) / weight;
}
