// Looks a point up in the cascaded shadow maps of `shadow_maps.rs`, with percentage-closer filtering.

// Up to four cascades that face one light, the finest first.
struct ShadowCascades {
    right: vec3f,
    first_layer: u32,
    up: vec3f,
    // How many are in use.
    count: u32,
    towards: vec3f,
    // Each column holds the four centres along one of those axes, from the eye.
    centres: mat3x4f,
    // Zero for one that is not in use.
    radii: vec4f,
}

// Shadows fade, or pass to the next cascade, over this outer share of a cascade.
const CASCADE_BORDER = 0.2;

// A point that may be in shadow.
struct ShadowReceiver {
    // From the eye, in a world without curvature.
    offset: vec3f,
    normal: vec3f,
    // How far it may lie from the surface that was drawn into the map.
    error: f32,
    // From 0 to 1. It picks between two cascades, and shifts the filter.
    jitter: f32,
}

fn shadow_receiver(pixel: vec2u, texel: vec4u, position: vec3f) -> ShadowReceiver {
    let offset = vec3f(position.x, altitude_of(position), position.z) - frame.eye;
    let error = select(0.0, frame.pixel_angle * depth_of(texel), kind_of(texel) == KIND_TERRAIN);
    return ShadowReceiver(offset, geometric_normal_of(texel), error, accumulated_jitter(pixel));
}

// The share of the light that reaches the receiver. A caster is left out once its penumbra, which widens by `spread`
// for each metre, would be several texels wide.
fn shadow_map_visibility(
    maps: texture_depth_2d_array,
    cascades: ShadowCascades,
    receiver: ShadowReceiver,
    spread: f32,
) -> f32 {
    let axes = mat3x3f(cascades.right, cascades.up, cascades.towards);
    let along = receiver.offset * axes;
    let across = abs(along.x - cascades.centres[0]);
    let away = max(max(across, abs(along.y - cascades.centres[1])), abs(along.z - cascades.centres[2]));
    let inside = (1.0 - away / max(cascades.radii, vec4f(1e-9))) / CASCADE_BORDER;
    // The finest that holds it, or else the widest.
    let holds = inside.xyz > vec3f(0.1 + 0.9 * receiver.jitter);
    let index = select(select(select(3u, 2u, holds.z), 1u, holds.y), 0u, holds.x);
    let chosen = vec4f(vec4u(0, 1, 2, 3) == vec4(index));
    let radius = max(dot(chosen, cascades.radii), 1e-9);

    let side = f32(textureDimensions(maps).x);
    let texel = 2.0 * radius / side;
    let lifted = along + receiver.normal * axes * (0.7 * texel + receiver.error);
    let radii = (lifted - chosen * cascades.centres) / radius;
    let shift = fract(receiver.jitter * vec2f(7.0, 13.0)) - 0.5;
    let place = clamp((0.5 + vec2f(0.5, -0.5) * radii.xy) * side - 0.5 + shift, vec2f(), vec2f(side - 1.01));
    let first = vec2u(place);
    let layer = cascades.first_layer + index;
    let depths = vec4f(
        textureLoad(maps, first, layer, 0),
        textureLoad(maps, first + vec2(1, 0), layer, 0),
        textureLoad(maps, first + vec2(0, 1), layer, 0),
        textureLoad(maps, first + vec2(1, 1), layer, 0),
    );
    // How far towards the light each caster lies, in texels.
    let gaps = (depths - max(shadow_depth(radii.z), 0.0)) * (CASTER_REACH + 1.0) * 0.5 * side;
    let shadows = saturate(gaps) * saturate(2.0 - 0.5 * spread * gaps);
    let share = fract(place);
    let rows = mix(shadows.xz, shadows.yw, share.x);
    return 1.0 - mix(rows.x, rows.y, share.y) * saturate(max(inside.w, f32(index < 3)));
}
