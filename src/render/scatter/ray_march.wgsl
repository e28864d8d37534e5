// Ray-marches the trees in each pixel's screen tile, and traces their shadows through the light-space bins. `trees.rs`
// fills the bins.

var geometry_out: texture_storage_2d<rgba32uint, write>;
var screen_bins: texture_2d<u32>;
var light_bins: texture_2d<u32>;

// The grid of bins that faces the sun.
struct LightGrid {
    // Its axes, over the size of a bin.
    across: vec3f,
    // The bins along a side, after which they repeat. It is a power of two.
    side: u32,
    up: vec3f,
}

var<uniform> light_grid: LightGrid;

const BARK = vec3f(0.085, 0.062, 0.045);
// The size of a spray of leaves, in heights of its tree.
const SPRAY = 0.012;
// Their lattice lies askew, so that no level line shows between them.
const SPRAY_AXES = mat3x3f(2.0, 2.0, -1.0, -1.0, 2.0, 2.0, 2.0, -1.0, 2.0) * (1.0 / 3.0);

// In a draft, an instance less tall than this in footprints has only its outline.
const MIN_DETAILED_SIZE = 40.0;

// The next instance on a list whose bounds a ray passes through.
struct Candidate {
    index: u32,
    bounds: Bounds,
    // In metres along the ray. It is empty if the list has ended.
    span: vec2f,
}

// `rest` is what is left of the list. The eye's are in order, and end at the first instance beyond the limit.
fn next_candidate(
    list: texture_2d<u32>,
    rest: ptr<function, vec2u>,
    start: vec3f,
    ray: vec3f,
    limit: f32,
    is_sorted: bool,
) -> Candidate {
    var it = Candidate();
    while (*rest).x < (*rest).y && it.span.x >= it.span.y {
        it.index = textureLoad(list, texel_of((*rest).x), 0).x;
        it.bounds = bounds_of(it.index);
        let foot = it.bounds.foot;
        let span = span_in_cylinder(
            start - foot,
            ray,
            1.1 * it.bounds.radius,
            vec2f(-0.4 * it.bounds.radius, it.bounds.height),
        );
        it.span = vec2f(max(span.x, 0.0), min(span.y, limit));
        let nearest = length(foot + vec3f(0.0, clamp(-foot.y, 0.0, it.bounds.height), 0.0)) - 1.5 * it.bounds.radius;
        (*rest).x = select((*rest).x + 1, (*rest).y, is_sorted && nearest > limit);
    }
    return it;
}

fn bin_range(lists: texture_2d<u32>, bin: u32) -> vec2u {
    return vec2(textureLoad(lists, texel_of(bin), 0).x, textureLoad(lists, texel_of(bin + 1), 0).x);
}

struct InstanceHit {
    // From the foot, in heights.
    point: vec3f,
    normal: vec3f,
    openness: f32,
    // Three numbers of the spray of leaves that was met. Negative on wood.
    spray: vec3f,
}

// The distance to the first leaf, or a negative one. `span` and `footprint` are in heights.
fn march_leaves(
    it: Instance,
    start: vec3f,
    ray: vec3f,
    span: vec2f,
    footprint: f32,
    jitter: f32,
    hit: ptr<function, InstanceHit>,
) -> f32 {
    let is_draft = !is_refined();
    let stride = max(select(0.7 * footprint, 1.5 * footprint, is_draft), select(0.009, 0.035, is_draft));
    var distance = span.x + stride * jitter;
    var is_hit = false;
    while distance < span.y && !is_hit {
        let point = start + ray * distance;
        let foliage = foliage_at(it, point);
        // A spray is an ellipse about the middle of its cell. Those that are too small to see are a chance of meeting
        // one.
        let cells = SPRAY_AXES * point / SPRAY;
        let spray = unit3(cell_bits(Lattice(vec3f(), vec2f(), it.key), floor(cells)));
        let aside = cross(fract(cells) - 0.5 - 0.25 * (spray.yzx - 0.5), SPRAY_AXES * ray);
        let along = dot(aside, spray.zxy - 0.5);
        let is_on_spray = dot(aside, aside) + 9.0 * along * along < 0.22 || footprint > 0.7 * SPRAY;
        is_hit = foliage.fullness > select(
            select(1.0, 0.8 * spray.x - 0.12, is_on_spray),
            0.15,
            is_draft && footprint > SPRAY,
        );
        if is_hit {
            *hit = InstanceHit(point, foliage.normal, foliage.openness, spray);
        }
        distance += select(max(foliage.clear, stride), 0.0, is_hit);
    }
    return select(-1.0, distance, is_hit);
}

// The share of the sun that the instances leave to a point, which is given from the eye.
fn sun_transmittance(point: vec3f, jitter: f32) -> f32 {
    let bin = vec2u(
        vec2i(floor(vec2f(dot(point, light_grid.across), dot(point, light_grid.up)))) & vec2(i32(light_grid.side) - 1),
    );
    var rest = bin_range(light_bins, bin.y * light_grid.side + bin.x);
    var left = 1.0;
    while rest.x < rest.y && left > 0.02 {
        let next = next_candidate(light_bins, &rest, point, frame.to_sun, 1e9, false);
        let is_tree = next.span.x < next.span.y;
        let it = instance_of(next.index, next.bounds);
        let span = next.span / next.bounds.height;
        let start = (point - next.bounds.foot) / next.bounds.height;
        // The sun is no point, so a trunk's shadow blurs away from it.
        let blurred =
            normalize(frame.to_sun + cross(frame.to_sun, vec3f(0.0, 3.0 * frame.sun_radius * (jitter - 0.5), 0.0)));
        left *= f32(!is_tree || intersect_trunk(it, start, blurred).w < 0.01);
        // Leaves let some light through, and their shadows soften with distance.
        let stride = (span.y - span.x) / 5.0;
        for (var along = span.x + stride * jitter; is_tree && along < span.y && stride > 1e-4; along += stride) {
            let fullness = foliage_at(it, start + frame.to_sun * along).fullness;
            left *= exp(-26.0 * stride * soft_step(0.15, 0.5 + 0.3 * along, fullness) * smoothstep(0.01, 0.08, along));
        }
    }
    return left;
}

fn instance_surface(it: Instance, hit: InstanceHit, footprint: f32) -> GBufferSample {
    // From afar a tree takes on the slope of its hillside, as the canopy has (Lei 2024, eq. 3.11).
    let lean = 1.2 * smoothstep(0.03, 0.2, footprint);
    let detail = 1.0 - smoothstep(0.5 * SPRAY, 3.0 * SPRAY, footprint);
    let is_leaf = hit.spray.x >= 0.0;
    var normal = hit.normal + lean * it.ground + 0.9 * detail * (hit.spray.yzx - 0.5);
    var albedo = it.color * (1.0 + 0.7 * detail * (hit.spray.z - 0.5))
        * mix(vec3f(0.85, 0.92, 1.0), vec3f(1.25, 1.2, 1.0), hit.openness);
    if !is_leaf {
        let grain = grain_at(hit.point, vec3f(0.006, 0.04, 0.006), footprint, it.key);
        normal = hit.normal + 0.42 * grain;
        albedo = BARK * exp2(0.45 * (grain.x + grain.y));
    }
    var surface_sample = matte_sample(albedo, normalize(normal));
    surface_sample.roughness = select(0.9, 1.0, is_leaf);
    surface_sample.occlusion = hit.openness;
    return surface_sample;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let ray = ray_through(pixel);
    var texel = textureLoad(geometry, pixel, 0);
    var surface = textureLoad(surfaces, pixel, 0);
    let jitter = select(0.5, pixel_jitter(pixel), is_refined());
    let spread = frame.footprint_angle * dot(ray, frame.forward);

    var limit = select(1e9, depth_of(texel) / dot(ray, frame.forward), kind_of(texel) != KIND_SKY);
    var rest = bin_range(screen_bins, pixel.y / 8 * ((frame.size.x + 7) / 8) + pixel.x / 8);
    var found = Candidate();
    var hit = InstanceHit();
    // In a draft, only the instances that are large in the picture are marched. The rest come later on the list.
    var is_plain = false;
    while rest.x < rest.y && !is_plain {
        let next = next_candidate(screen_bins, &rest, vec3f(), ray, limit, true);
        is_plain = !is_refined() && next.span.x < next.span.y
            && next.bounds.height < MIN_DETAILED_SIZE * spread * next.span.x;
        rest.x -= u32(is_plain);
        if next.span.x < next.span.y && !is_plain {
            let it = instance_of(next.index, next.bounds);
            let height = next.bounds.height;
            // The ray starts afresh at the bounds, which keeps it precise.
            let start = (ray * next.span.x - next.bounds.foot) / height;
            var end = (next.span.y - next.span.x) / height;
            let trunk = intersect_trunk(it, start, ray);
            let is_hit = trunk.w >= 0.0 && trunk.w < end;
            if is_hit {
                end = trunk.w;
                hit = InstanceHit(start + ray * end, trunk.xyz, 0.55, vec3f(-1.0));
            }
            let leaf = march_leaves(
                it,
                start,
                ray,
                vec2f(0.0, end),
                spread * next.span.x / height,
                jitter,
                &hit,
            );
            if is_hit || leaf >= 0.0 {
                limit = next.span.x + select(end, leaf, leaf >= 0.0) * height;
                found = next;
            }
        }
    }
    let marched = limit;
    while rest.x < rest.y {
        let index = textureLoad(screen_bins, texel_of(rest.x), 0).x;
        let bounds = bounds_of(index);
        // From abreast of it, which keeps it precise.
        let abreast = dot(bounds.foot, ray) - 2.0 * bounds.height;
        let along = intersect_outline(
            form_of(index),
            bounds.radius / bounds.height,
            (ray * abreast - bounds.foot) / bounds.height,
            ray,
        );
        let distance = abreast + along * bounds.height;
        if along >= 0.0 && distance > 0.0 && distance < limit {
            limit = distance;
            found = Candidate(index, bounds, vec2f());
        }
        // One that stands a little behind the first could hide it, but seldom does.
        rest.x = select(rest.x + 1, rest.y, limit < marched || abreast + bounds.height > limit);
    }
    if limit < marched {
        let it = instance_of(found.index, found.bounds);
        let point = (ray * limit - found.bounds.foot) / found.bounds.height;
        let outwards = vec3f(
            point.xz / it.breadth,
            select(2.5 * (point.y - crown_of(it.form).x) + 0.3, 0.45, it.form == FORM_CONIFER),
        ).xzy;
        // The shade stands in for the shadows that a draft lacks.
        hit = InstanceHit(point, normalize(outwards), mix(0.15, 0.85, saturate(point.y)), vec3f(0.5));
    }
    if found.bounds.height > 0.0 {
        texel = pack_geometry(pixel, max(limit * dot(ray, frame.forward), 1e-6), hit.normal, KIND_INSTANCE);
        let footprint = max(spread * limit, 1e-6) / found.bounds.height;
        surface = pack_gbuffer(instance_surface(instance_of(found.index, found.bounds), hit, footprint));
    }
    if kind_of(texel) != KIND_SKY && kind_of(texel) != KIND_WALL && is_refined() {
        // Light that has come through the leaves keeps their shadows from being black.
        let left = mix(select(0.07, 0.2, hit.spray.x > 0.0), 1.0, sun_transmittance(ray * limit, jitter));
        surface.w = pack4x8unorm(unpack4x8unorm(surface.w) * vec4f(1.0, 1.0, 1.0, left));
    }
    textureStore(geometry_out, pixel, texel);
    textureStore(surfaces_out, pixel, surface);
}
