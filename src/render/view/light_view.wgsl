// The orthographic view from a light onto one cascade of a shadow map. `light_view.rs` fills it in.

struct LightView {
    right: vec3f,
    // Half of the cascade's side, and the side of a texel, in metres.
    radius: f32,
    up: vec3f,
    texel: f32,
    towards: vec3f,
    // From the eye, in a world without curvature.
    centre: vec3f,
}

var<uniform> light_view: LightView;

// Casters are drawn up to this many radii from the centre towards the light.
const CASTER_REACH = 3.0;

// The depth that is stored for a point this many radii from the centre towards the light.
fn shadow_depth(radii: f32) -> f32 {
    return (radii + 1.0) / (CASTER_REACH + 1.0);
}

fn light_clip_position(offset: vec3f) -> vec4f {
    let radii = (offset - light_view.centre) * mat3x3f(light_view.right, light_view.up, light_view.towards)
        / light_view.radius;
    return vec4f(radii.xy, shadow_depth(radii.z), 1.0);
}
