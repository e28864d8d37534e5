// The shapes of trees (after Lei 2024, §3.3): smooth crowns, broken up by noise into boughs and leaves.
//
// Each is described with its foot at the origin and a height of 1.

var instances: texture_2d<u32>;

// Long arrays lie in rows of a texture.
fn texel_of(index: u32) -> vec2u {
    return vec2(index & 4095, index >> 12);
}

// The upright cylinder that holds an instance.
struct Bounds {
    // From the eye.
    foot: vec3f,
    height: f32,
    radius: f32,
}

fn bounds_of(index: u32) -> Bounds {
    let bits = textureLoad(instances, texel_of(2 * index), 0);
    return Bounds(bitcast<vec3f>(bits.xyz), bitcast<f32>(bits.w & 0xffff0000), bitcast<f32>(bits.w << 16));
}

struct Instance {
    form: i32,
    // Its radius over its height.
    breadth: f32,
    color: vec3f,
    // The ground's normal.
    ground: vec3f,
    turn: vec2f,
    key: u32,
}

fn form_of(index: u32) -> i32 {
    return i32(textureLoad(instances, texel_of(2 * index + 1), 0).w);
}

fn instance_of(index: u32, bounds: Bounds) -> Instance {
    let bits = textureLoad(instances, texel_of(2 * index + 1), 0);
    let color = unpack4x8unorm(bits.x).rgb;
    let tilt = 1.0 - 2.0 * unpack4x8unorm(bits.y).xy;
    let heading = radians(bitcast<f32>(bits.z));
    let ground = vec3f(tilt.x, sqrt(saturate(1.0 - dot(tilt, tilt))), tilt.y);
    return Instance(
        i32(bits.w),
        bounds.radius / bounds.height,
        color * color,
        ground,
        vec2f(cos(heading), sin(heading)),
        scramble(bits.z),
    );
}

// The distances at which a ray enters an upright cylinder about the origin, and leaves it.
fn span_in_cylinder(start: vec3f, ray: vec3f, radius: f32, ends: vec2f) -> vec2f {
    let run = max(dot(ray.xz, ray.xz), 1e-10);
    let middle = -dot(start.xz, ray.xz) / run;
    let closest = start.xz + ray.xz * middle;
    let squared = (radius * radius - dot(closest, closest)) / run;
    let half = sign(squared) * sqrt(abs(squared));
    let levels = (ends - start.y) / nonzero(ray.y);
    return vec2f(max(middle - half, min(levels.x, levels.y)), min(middle + half, max(levels.x, levels.y)));
}

// A point in or near a crown.
struct Foliage {
    // No leaf is nearer than this.
    clear: f32,
    // How thick the leaves are: none below 0, and solid at 1.
    fullness: f32,
    normal: vec3f,
    // The share of the sky that it sees.
    openness: f32,
}

// Whorls of drooping boughs within a cone.
fn conifer_at(it: Instance, point: vec3f) -> Foliage {
    const WHORLS = 15.0;
    const BOUGHS = 7.0;
    let out = length(point.xz);
    let outwards = point.xz / max(out, 1e-6);
    let facing = turned(outwards, it.turn);
    // The height at which the bough here leaves the trunk. Its tip turns up again.
    let root = point.y + out * (0.62 - 0.24 * out / it.breadth);
    let level = root * WHORLS + 0.45 * facing.x + 0.5 * facing.x * facing.y;
    let whorl = it.key + u32(i32(floor(level)) + 8) * 0x9e3779b1u;
    let around = fract(atan2(facing.y, facing.x) / (2.0 * PI) + unit1(whorl)) * BOUGHS;
    let own = unit3(scramble(whorl + u32(around)));
    let cone = it.breadth * min((1.0 - root) / 0.76 + 0.03, 1.05);
    let across = 2.0 * fract(vec2f(around, level)) - 1.0;
    let reach = cone * mix(0.62, 1.08, own.x) * (1.0 - 0.5 * across.x * across.x) * (1.0 - 0.72 * across.y * across.y);
    let is_crown = root > mix(0.12, 0.26, own.y) && point.y < 1.0;
    let spire = 0.012 * saturate(12.0 * (1.0 - point.y)) * f32(point.y > 0.6);
    let fullness = select(-1.0, (max(reach, spire) - out) / (0.55 * max(cone, 0.02)), is_crown);
    let sideways = vec2f(-outwards.y, outwards.x) * across.x * 0.45;
    let normal = vec3f(outwards + sideways, 0.55 + 0.5 * across.y).xzy;
    let depth = saturate(out / max(cone, 0.02));
    let envelope = it.breadth * min((1.0 - point.y) / 0.76 + 0.06, 1.1);
    return Foliage(
        0.9 * (out - envelope),
        fullness,
        normalize(normal),
        mix(0.42, 1.0, depth) * mix(0.55, 1.0, point.y) * (0.85 + 0.15 * across.y),
    );
}

// The height of a round crown's middle, and half its depth.
fn crown_of(form: i32) -> vec2f {
    let low =
        select(select(vec2f(0.6, 0.38), vec2f(0.53, 0.46), form == FORM_POPLAR), vec2f(0.3, 0.66), form == FORM_BUSH);
    return select(low, vec2f(0.77, 0.21), form == FORM_PINE);
}

// Clumps of leaves, on two lattices that interlock, within an ellipsoid.
fn broadleaf_at(it: Instance, point: vec3f) -> Foliage {
    let crown = crown_of(it.form);
    let radii = vec3f(it.breadth, crown.y, it.breadth);
    let offset = point - vec3f(0.0, crown.x, 0.0);
    let scaled = offset / radii;
    let within = length(scaled);
    let clear = (within - 1.08) * within / max(length(scaled / radii), 1e-6);

    let size = 0.56 * sqrt(it.breadth * crown.y) * vec3f(1.0, 0.8, 1.0);
    let spun = vec3f(turned(offset.xz, it.turn), offset.y).xzy;
    let cells = (spun + 0.22 * size * sin(spun.yzx / size * 1.9)) / size + unit3(it.key);
    var fullness = (0.56 - within) * 3.0;
    var bulge = vec3f();
    for (var lattice = 0.0; lattice < 0.9; lattice += 0.5) {
        let cell = floor(cells + lattice);
        let own = unit3(cell_bits(Lattice(vec3f(), vec2f(), it.key + u32(2.0 * lattice)), cell));
        let from_clump = cells + lattice - cell - 0.5 - 0.12 * (own - 0.5);
        let clump_within = length((spun - from_clump * size) / radii);
        let radius = mix(0.4, 0.54, own.y) * saturate((mix(0.72, 1.08, own.x) - clump_within) * 7.0);
        let here = (radius - length(from_clump)) / 0.3;
        bulge = select(bulge, from_clump, here > fullness);
        fullness = max(fullness, here);
    }
    let rounded = vec3f(turned(bulge.xz, it.turn * vec2f(1.0, -1.0)), bulge.y).xzy;
    let openness = mix(0.4, 1.0, smoothstep(0.45, 0.95, within)) * (0.76 + 0.24 * scaled.y) * (0.88 + 0.3 * bulge.y);
    return Foliage(
        clear,
        fullness,
        normalize(scaled / max(within, 1e-3) + 1.7 * rounded + vec3f(0.0, 0.35, 0.0)),
        openness,
    );
}

fn foliage_at(it: Instance, point: vec3f) -> Foliage {
    var foliage: Foliage;
    if it.form == FORM_CONIFER {
        foliage = conifer_at(it, point);
    } else {
        foliage = broadleaf_at(it, point);
    }
    return foliage;
}

// The distance along a ray to a crown's plain cone or ellipsoid, or a negative one. Both are x² + z² + k (y − c)² = r².
fn intersect_outline(form: i32, breadth: f32, start: vec3f, ray: vec3f) -> f32 {
    let crown = crown_of(form);
    let is_cone = form == FORM_CONIFER;
    let weights = vec3f(1.0, breadth * breadth * select(1.0 / (crown.y * crown.y), -1.2, is_cone), 1.0);
    let origin = start - vec3f(0.0, select(crown.x, 1.0, is_cone), 0.0);
    let a = dot(ray * weights, ray);
    let b = dot(ray * weights, origin);
    let squared = b * b - a * (dot(origin * weights, origin) - select(0.75 * breadth * breadth, 0.0, is_cone));
    let distance = (-b - sqrt(abs(squared))) / nonzero(a);
    let level = start.y + ray.y * distance;
    return select(-1.0, distance, squared > 0.0 && level < 1.0 && level > select(-1.0, 0.08, is_cone));
}

// The normal where a ray meets a trunk, and its distance, which is negative if it misses. A trunk narrows as it rises,
// and goes on below the foot to meet sloping ground.
fn intersect_trunk(it: Instance, start: vec3f, ray: vec3f) -> vec4f {
    let level = saturate(start.y - ray.y * dot(start.xz, ray.xz) / max(dot(ray.xz, ray.xz), 1e-10));
    let is_straight = it.form == FORM_CONIFER;
    let bend = it.turn * select(0.02, 0.003, is_straight) * sin(7.0 * level);
    let radius = select(0.02, 0.013, is_straight || it.form == FORM_POPLAR)
        * (1.0 - 0.8 * level + 0.5 * exp(-30.0 * level));
    let origin = start - vec3f(bend.x, 0.0, bend.y);
    let span = span_in_cylinder(origin, ray, radius, vec2f(-0.4 * it.breadth, 0.8));
    return vec4f(
        normalize((origin + ray * span.x) * vec3f(1.0, 0.0, 1.0) + vec3f(0.0, 1e-4, 0.0)),
        select(-1.0, span.x, span.x < span.y),
    );
}
