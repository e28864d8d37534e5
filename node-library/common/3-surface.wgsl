// Materials and surfaces, their blends and constraints, and finite-difference gradients.

// A stone, a brick or a plate, which feature-based blending (Ferraris 2014) keeps or drops whole. On mortar it is the
// nearest one.
struct Feature {
    // East and south, in metres. The centre and the id are constant over the feature, and the id differs in each repeat
    // of a tile.
    centre: vec2f,
    id: u32,
    // How far within its edge the sample lies, in metres. Negative on mortar.
    inside: f32,
    // The spacing of features like it in metres, and the share of the ground that they cover: 0 if there are none.
    size: f32,
    share: f32,
}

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
    // For parallax: how far it stands above the ground here, and from its lowest to its highest, in metres.
    lift: f32,
    depth: f32,
    // The share of it that is a feature placed by a blend, which a later layer's mortar must not cover.
    laid: f32,
    feature: Feature,
}

// The height and material of the ground, as each layer passes them to the next.
struct Surface {
    height: f32,
    // The rise in height per metre east and per metre south.
    gradient: vec2f,
    material: Material,
    // How much of the ground the last layer covered.
    coverage: f32,
}

fn plain_material() -> Material {
    return Material(vec3f(0.18), 0.9, vec3f(), 0.0, 0.5, 1.0, 0.0, 0.0, 0.0, Feature(vec2f(), 0, -1e9, 1.0, 0.0));
}

fn plain_surface() -> Surface {
    return Surface(0.0, vec2f(), plain_material(), 1.0);
}

fn either_feature(a: Feature, b: Feature, take_b: bool) -> Feature {
    let numbers = select(vec3f(a.inside, a.size, a.share), vec3f(b.inside, b.size, b.share), take_b);
    return Feature(select(a.centre, b.centre, take_b), select(a.id, b.id, take_b), numbers.x, numbers.y, numbers.z);
}

// The antialiased coverage of the feature. A joint thinner than the footprint takes only its share of it.
fn on_feature(s: Sample, feature: Feature) -> f32 {
    let half_joint = max(0.5 * feature.size * (1.0 - sqrt(feature.share)), -feature.inside);
    return mix(
        feature.share,
        1.0 - on_line(feature.inside + half_joint, half_joint, s.footprint),
        resolved(s, feature.size),
    );
}

// Three random numbers from 0 to 1 that are constant over the feature, and fade to 0.5 with distance.
fn feature_random(s: Sample, feature: Feature, key: u32) -> vec3f {
    return mix(vec3f(0.5), unit3(scramble(feature.id + key)), resolved(s, feature.size));
}

// Specular antialiasing: adds the variance of slopes too fine to see to the roughness.
fn roughened(roughness: f32, variance: f32) -> f32 {
    return sqrt(sqrt(min(roughness * roughness * roughness * roughness + variance, 1.0)));
}

fn mix_material(a: Material, b: Material, t: f32) -> Material {
    return Material(
        mix(a.albedo, b.albedo, t),
        mix(a.roughness, b.roughness, t),
        mix(a.bump, b.bump, t),
        mix(a.metallic, b.metallic, t),
        mix(a.height, b.height, t),
        mix(a.occlusion, b.occlusion, t),
        mix(a.lift, b.lift, t),
        mix(a.depth, b.depth, t),
        mix(a.laid, b.laid, t),
        either_feature(a.feature, b.feature, t > 0.5),
    );
}

// Blend mapping (after Hardy and McRoberts 2006). The weight is raised where the map is above 0.5 and lowered where it
// is below, most when the weight is half. Weights of 0 and 1 stay. `room` is min(weight, 1 − weight).
fn by_blend_map(weight: f32, room: f32, map: f32, contrast: f32) -> f32 {
    return saturate(weight + room * clamp(contrast * (2.0 * map - 1.0), -1.0, 1.0));
}

// Positive where the top material wins a height blend. The small lift lets a weight of 1 win even at a height of 0.
fn height_lead(base: Material, top: Material, weight: f32) -> f32 {
    return (top.height + 1e-3) * weight - (base.height + 1e-3) * (1.0 - weight);
}

// 1 within the range and 0 beyond it, with a fade of this width centred on each end.
fn within(range: vec2f, softness: f32, x: f32) -> f32 {
    return min(soft_step(range.x, softness, x), 1.0 - soft_step(range.y, softness, x));
}

// `shape` is a height and its gradient. The fade is never narrower than the rise across the footprint.
fn within_altitude(s: Sample, shape: vec3f, range: vec2f, softness: f32, shift: f32) -> f32 {
    return within(range, max(softness, length(shape.yz) * s.footprint), shape.x + shift);
}

// No ground is flatter than 0° or steeper than 90°, so a range that reaches them has no edge there.
fn within_slope(shape: vec3f, range: vec2f, softness: f32, shift: f32) -> f32 {
    let open = select(range, vec2f(-1e6, 1e6), vec2(range.x <= 0.0, range.y >= 90.0));
    return within(open, softness, slope_of(shape.yz) + shift);
}

// Evaluates a drawn curve, whose 0 to 1 is stretched over the range.
fn along_curve(curve: Table, range: vec2f, x: f32) -> f32 {
    return saturate(curve_at(curve, (x - range.x) / nonzero(range.y - range.x)));
}

fn normal_of(gradient: vec2f) -> vec3f {
    return normalize(vec3f(-gradient.x, 1.0, -gradient.y));
}

// The slope in degrees from the horizontal.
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

// The stencil of central differences. Taps 0 to 3 lie east, west, south and north of the sample, and tap 4 on it.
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

// The stencil of forward differences, the cheapest way to get a value with its gradient. Tap 0 lies on the sample, and
// taps 1 and 2 just east and south of it.
fn corner_tap(s: Sample, tap: i32, finest: f32) -> Sample {
    return moved_by(s, vec2f(f32(tap == 1), f32(tap == 2)) * corner_spacing(s, finest));
}

fn corner_spacing(s: Sample, finest: f32) -> f32 {
    return tap_spacing(s, max(0.5 * s.footprint, finest));
}

fn corner_gradient(s: Sample, taps: array<f32, 3>, finest: f32) -> vec2f {
    return (vec2f(taps[1], taps[2]) - taps[0]) / corner_spacing(s, finest);
}
