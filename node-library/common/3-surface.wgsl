// What the ground is made of, and how it lies.

// Start from `plain_material()` and set what differs: later versions may add members.
struct Material {
    albedo: vec3f,
    roughness: f32,
    // The gradient of the material's own fine relief, which tilts the ground's normal.
    bump: vec3f,
    metallic: f32,
    // How high it stands within its own relief, from 0 to 1. Height blends compare this.
    height: f32,
    occlusion: f32,
}

// The ground so far, as layers pass it on.
struct Surface {
    height: f32,
    // The rise in height per metre east and per metre south.
    gradient: vec2f,
    material: Material,
    // How much of the ground the last layer covered.
    coverage: f32,
}

fn plain_material() -> Material {
    return Material(vec3f(0.18), 0.9, vec3f(), 0.0, 0.5, 1.0);
}

fn plain_surface() -> Surface {
    return Surface(0.0, vec2f(), plain_material(), 1.0);
}

fn mix_material(a: Material, b: Material, t: f32) -> Material {
    return Material(
        mix(a.albedo, b.albedo, t),
        mix(a.roughness, b.roughness, t),
        mix(a.bump, b.bump, t),
        mix(a.metallic, b.metallic, t),
        mix(a.height, b.height, t),
        mix(a.occlusion, b.occlusion, t),
    );
}

fn normal_of(gradient: vec2f) -> vec3f {
    return normalize(vec3f(-gradient.x, 1.0, -gradient.y));
}

// In degrees from the horizontal.
fn slope_of(gradient: vec2f) -> f32 {
    return degrees(atan2(length(gradient), 1.0));
}

// The compass direction that a slope faces, in degrees clockwise from north. Level ground faces north.
fn aspect_of(gradient: vec2f) -> f32 {
    let facing = degrees(atan2(-gradient.x, select(gradient.y, 1.0, all(gradient == vec2f()))));
    return facing - 360.0 * floor(facing / 360.0);
}

// The ground's normal, tilted by the part of the material's relief that lies along the ground.
fn shading_normal(surface: Surface) -> vec3f {
    let normal = normal_of(surface.gradient);
    let bump = surface.material.bump;
    return normalize(normal - (bump - normal * dot(normal, bump)));
}

// Taps 0 to 3 lie east, west, south and north of the sample, and tap 4 on it.
fn cross_tap(s: Sample, tap: i32, radius: f32) -> Sample {
    let direction = vec2f(f32(tap == 0) - f32(tap == 1), f32(tap == 2) - f32(tap == 3));
    return moved_by(blurred_to(s, radius), direction * cross_spacing(s, radius));
}

fn cross_spacing(s: Sample, radius: f32) -> f32 {
    return tap_spacing(s, max(s.footprint, radius));
}

fn cross_gradient(s: Sample, taps: array<f32, 4>, radius: f32) -> vec2f {
    return vec2f(taps[0] - taps[1], taps[2] - taps[3]) / (2.0 * cross_spacing(s, radius));
}

// Tap 0 lies on the sample, and taps 1 and 2 just east and south of it: the cheapest value with its gradient.
fn corner_tap(s: Sample, tap: i32, finest: f32) -> Sample {
    return moved_by(s, vec2f(f32(tap == 1), f32(tap == 2)) * corner_spacing(s, finest));
}

fn corner_spacing(s: Sample, finest: f32) -> f32 {
    return tap_spacing(s, max(0.5 * s.footprint, finest));
}

fn corner_gradient(s: Sample, taps: array<f32, 3>, finest: f32) -> vec2f {
    return (vec2f(taps[1], taps[2]) - taps[0]) / corner_spacing(s, finest);
}
