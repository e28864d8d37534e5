// Finds the tree or the rock that each pixel meets, and the shadows that they cast. `thicket.rs` makes the lists.

@group(1) @binding(1) var ground_places: texture_2d<f32>;
@group(1) @binding(2) var ground_surfaces: texture_2d<u32>;
@group(1) @binding(3) var places: texture_storage_2d<rgba32float, write>;
@group(1) @binding(4) var surfaces: texture_storage_2d<rgba32uint, write>;
@group(1) @binding(6) var by_square: texture_2d<u32>;
@group(1) @binding(7) var by_sun: texture_2d<u32>;

// The sun's view.
struct Sunward {
    // Its axes, over the size of a bin.
    across: vec3f,
    // The bins along a side, after which they repeat. It is a power of two.
    side: u32,
    up: vec3f,
    // 0 if there are no shadows.
    casts: u32,
}

@group(1) @binding(8) var<uniform> sunward: Sunward;

const BARK = vec3f(0.085, 0.062, 0.045);
// Of a spray of leaves, in heights of its tree.
const SPRAY = 0.012;
// Their lattice lies askew, so that no level line shows between them.
const SPRAY_AXES = mat3x3f(2.0, 2.0, -1.0, -1.0, 2.0, 2.0, 2.0, -1.0, 2.0) * (1.0 / 3.0);

// In a draft, a thing less tall than this in footprints has only its outline.
const PLAIN = 40.0;

// The next thing on a list whose bounds a ray passes through.
struct Candidate {
    index: u32,
    bounds: Bounds,
    // In metres along the ray. It is empty if the list has ended.
    span: vec2f,
}

// `rest` is what is left of the list. The eye's are in order, and end at the first thing beyond the limit.
fn next_on(list: texture_2d<u32>, rest: ptr<function, vec2u>, start: vec3f, ray: vec3f, limit: f32, is_sorted: bool) -> Candidate {
    var it = Candidate();
    while (*rest).x < (*rest).y && it.span.x >= it.span.y {
        it.index = textureLoad(list, texel_of((*rest).x), 0).x;
        it.bounds = bounds_of(it.index);
        let foot = it.bounds.foot;
        let span = span_in_cylinder(start - foot, ray, 1.1 * it.bounds.radius, vec2f(-0.4 * it.bounds.radius, it.bounds.height));
        it.span = vec2f(max(span.x, 0.0), min(span.y, limit));
        let nearest = length(foot + vec3f(0.0, clamp(-foot.y, 0.0, it.bounds.height), 0.0)) - 1.5 * it.bounds.radius;
        (*rest).x = select((*rest).x + 1, (*rest).y, is_sorted && nearest > limit);
    }
    return it;
}

fn list_of(lists: texture_2d<u32>, bin: u32) -> vec2u {
    return vec2(textureLoad(lists, texel_of(bin), 0).x, textureLoad(lists, texel_of(bin + 1), 0).x);
}

struct Met {
    // From the foot, in heights.
    point: vec3f,
    normal: vec3f,
    openness: f32,
    // Three numbers of the spray of leaves that was met. Negative on wood and stone.
    spray: vec3f,
}

// The distance to the first leaf, or a negative one. `span` and `footprint` are in heights.
fn leaf_along(it: Thing, start: vec3f, ray: vec3f, span: vec2f, footprint: f32, jitter: f32, met: ptr<function, Met>) -> f32 {
    let is_draft = sunward.casts == 0;
    let stride = max(select(0.7 * footprint, 1.5 * footprint, is_draft), select(0.009, 0.035, is_draft));
    var distance = span.x + stride * jitter;
    var is_met = false;
    while distance < span.y && !is_met {
        let point = start + ray * distance;
        let foliage = foliage_at(it, point);
        // A spray is an ellipse about the middle of its cell. Those that are too small to see are a chance of meeting one.
        let cells = SPRAY_AXES * point / SPRAY;
        let spray = unit3(cell_bits(Lattice(vec3f(), vec2f(), it.key), floor(cells)));
        let aside = cross(fract(cells) - 0.5 - 0.25 * (spray.yzx - 0.5), SPRAY_AXES * ray);
        let along = dot(aside, spray.zxy - 0.5);
        let is_on_spray = dot(aside, aside) + 9.0 * along * along < 0.22 || footprint > 0.7 * SPRAY;
        is_met = foliage.fullness > select(select(1.0, 0.8 * spray.x - 0.12, is_on_spray), 0.15, is_draft && footprint > SPRAY);
        if is_met {
            *met = Met(point, foliage.normal, foliage.openness, spray);
        }
        distance += select(max(foliage.clear, stride), 0.0, is_met);
    }
    return select(-1.0, distance, is_met);
}

// The share of the sun that the things leave to a point, which is given from the eye.
fn sun_left_at(point: vec3f, jitter: f32) -> f32 {
    let bin = vec2u(vec2i(floor(vec2f(dot(point, sunward.across), dot(point, sunward.up)))) & vec2(i32(sunward.side) - 1));
    var rest = list_of(by_sun, bin.y * sunward.side + bin.x);
    var left = 1.0;
    while rest.x < rest.y && left > 0.02 {
        let next = next_on(by_sun, &rest, point, frame.to_sun, 1e9, false);
        let is_due = next.span.x < next.span.y;
        let it = thing_of(next.index, next.bounds);
        let span = next.span / next.bounds.height;
        let start = (point - next.bounds.foot) / next.bounds.height;
        for (var is_rock = is_due && it.form == FORM_BOULDER; is_rock; is_rock = false) {
            left *= f32(boulder_along(it, start, frame.to_sun).w < 0.01);
        }
        let is_tree = is_due && it.form != FORM_BOULDER;
        // The sun is no point, so a trunk's shadow blurs away from it.
        let blurred = normalize(frame.to_sun + cross(frame.to_sun, vec3f(0.0, 3.0 * frame.sun_radius * (jitter - 0.5), 0.0)));
        left *= f32(!is_tree || trunk_along(it, start, blurred).w < 0.01);
        // Leaves let some light through, and their shadows soften with distance.
        let stride = (span.y - span.x) / 5.0;
        for (var along = span.x + stride * jitter; is_tree && along < span.y && stride > 1e-4; along += stride) {
            let fullness = foliage_at(it, start + frame.to_sun * along).fullness;
            left *= exp(-26.0 * stride * soft_step(0.15, 0.5 + 0.3 * along, fullness) * smoothstep(0.01, 0.08, along));
        }
    }
    return left;
}

fn shaded_of(it: Thing, met: Met, altitude: f32, footprint: f32) -> Shaded {
    // From afar a tree takes on the slope of its hillside, as the canopy has (Lei 2024, eq. 3.11).
    let lean = 1.2 * smoothstep(0.03, 0.2, footprint);
    let detail = 1.0 - smoothstep(0.5 * SPRAY, 3.0 * SPRAY, footprint);
    let is_leaf = met.spray.x >= 0.0;
    var normal = met.normal + lean * it.ground + 0.9 * detail * (met.spray.yzx - 0.5);
    var albedo = it.color * (1.0 + 0.7 * detail * (met.spray.z - 0.5)) * mix(vec3f(0.85, 0.92, 1.0), vec3f(1.25, 1.2, 1.0), met.openness);
    for (var is_due = !is_leaf; is_due; is_due = false) {
        let is_rock = it.form == FORM_BOULDER;
        var grain = vec3f();
        var size = select(vec3f(0.006, 0.04, 0.006), vec3f(0.45), is_rock);
        for (var octave = 0u; octave < 12 && size.x > footprint; octave++) {
            grain = grain.yzx;
            grain.x += noise_value_3d(Lattice(met.point / size, vec2f(), it.key + octave)) * pow(0.87, f32(octave));
            size *= 0.72;
        }
        normal = met.normal + 0.42 * grain;
        let moss = select(0.0, smoothstep(0.55, 1.0, met.normal.y * 0.7 + 0.6 * grain.z), is_rock);
        albedo = select(BARK, it.color, is_rock) * exp2(0.45 * (grain.x + grain.y)) * mix(vec3f(1.0), vec3f(0.62, 0.7, 0.42), moss);
    }
    return Shaded(albedo, normalize(normal), altitude, 0.5, select(0.9, 1.0, is_leaf), 0.0, met.openness, 1.0);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let ray = ray_through(pixel);
    var place = textureLoad(ground_places, pixel, 0);
    var surface = textureLoad(ground_surfaces, pixel, 0);
    let jitter = select(fract(unit1(scramble(pixel.x + (pixel.y << 16))) + 0.618034 / frame.sample_weight), 0.5, sunward.casts == 0);
    let spread = frame.footprint_angle * dot(ray, frame.forward);

    var limit = select(1e9, distance(place.xyz, frame.eye), place.w != 0.0);
    var rest = list_of(by_square, pixel.y / 8 * ((frame.size.x + 7) / 8) + pixel.x / 8);
    var found = Candidate();
    var met = Met();
    // In a draft, only the things that are large in the picture are marched. The rest come later on the list.
    var is_plain = false;
    while rest.x < rest.y && !is_plain {
        let next = next_on(by_square, &rest, vec3f(), ray, limit, true);
        is_plain = sunward.casts == 0 && next.span.x < next.span.y && next.bounds.height < PLAIN * spread * next.span.x;
        rest.x -= u32(is_plain);
        for (var is_due = next.span.x < next.span.y && !is_plain; is_due; is_due = false) {
            let it = thing_of(next.index, next.bounds);
            let height = next.bounds.height;
            // The ray starts afresh at the bounds, which keeps it precise.
            let start = (ray * next.span.x - next.bounds.foot) / height;
            var end = (next.span.y - next.span.x) / height;
            var solid = trunk_along(it, start, ray);
            for (var is_rock = it.form == FORM_BOULDER; is_rock; is_rock = false) {
                solid = boulder_along(it, start, ray);
            }
            var is_met = solid.w >= 0.0 && solid.w < end;
            if is_met {
                end = solid.w;
                let point = start + ray * end;
                met = Met(point, solid.xyz, select(0.55, mix(0.5, 1.0, saturate(3.0 * dot(point, it.ground))), it.form == FORM_BOULDER), vec3f(-1.0));
            }
            let leaf = leaf_along(it, start, ray, vec2f(0.0, select(end, 0.0, it.form == FORM_BOULDER)), spread * next.span.x / height, jitter, &met);
            if is_met || leaf >= 0.0 {
                limit = next.span.x + select(end, leaf, leaf >= 0.0) * height;
                found = next;
            }
        }
    }
    let marched = limit;
    while rest.x < rest.y {
        let index = textureLoad(by_square, texel_of(rest.x), 0).x;
        let bounds = bounds_of(index);
        // From abreast of it, which keeps it precise.
        let abreast = dot(bounds.foot, ray) - 2.0 * bounds.height;
        let along = outline_along(form_of(index), bounds.radius / bounds.height, (ray * abreast - bounds.foot) / bounds.height, ray);
        let distance = abreast + along * bounds.height;
        if along >= 0.0 && distance > 0.0 && distance < limit {
            limit = distance;
            found = Candidate(index, bounds, vec2f());
        }
        // One that stands a little behind the first could hide it, but seldom does.
        rest.x = select(rest.x + 1, rest.y, limit < marched || abreast + bounds.height > limit);
    }
    for (var is_due = limit < marched; is_due; is_due = false) {
        let it = thing_of(found.index, found.bounds);
        let point = (ray * limit - found.bounds.foot) / found.bounds.height;
        let outwards = vec3f(point.xz / it.breadth, select(2.5 * (point.y - crown_of(it.form).x) + 0.3, 0.45, it.form == FORM_CONIFER)).xzy;
        // The shade stands in for the shadows that a draft lacks.
        met = Met(point, normalize(outwards), mix(0.15, 0.85, saturate(point.y)), vec3f(0.5));
    }
    for (var is_due = found.bounds.height > 0.0; is_due; is_due = false) {
        place = vec4f(frame.eye + ray * limit, max(spread * limit, 1e-6));
        surface = pack_shaded(shaded_of(thing_of(found.index, found.bounds), met, place.y, place.w / found.bounds.height));
    }
    for (var is_due = place.w > 0.0 && sunward.casts != 0; is_due; is_due = false) {
        // Light that has come through the leaves keeps their shadows from being black.
        let left = mix(select(0.07, 0.2, met.spray.x > 0.0), 1.0, sun_left_at(ray * limit, jitter));
        surface.w = pack4x8unorm(unpack4x8unorm(surface.w) * vec4f(1.0, 1.0, 1.0, left));
    }
    textureStore(places, pixel, place);
    textureStore(surfaces, pixel, surface);
}
