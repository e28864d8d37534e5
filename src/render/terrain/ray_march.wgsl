// Marches each pixel's ray over the height field for one batch of steps. `ray_march.rs` runs batches until every ray
// has ended.

struct MarchBatch {
    // 1 if the rays start here.
    is_first: u32,
    // The most that it may take.
    steps: f32,
    @align(16) marcher: Marcher,
}

var<uniform> batch: MarchBatch;
var ray_states: texture_2d<f32>;
var ray_states_out: texture_storage_2d<rgba32float, write>;
var ray_hits_out: texture_storage_2d<rgba32float, write>;
// It stays zero if every ray has ended.
var<storage, read_write> next_workgroups: array<u32, 3>;

fn height_of_T(height: f32) -> f32 {
    return height;
}

fn height_of_surface(surface: Surface) -> f32 {
    return surface.height;
}

// `planet/ray_march.wgsl` overrides these three on a planet. The footprint is at least this share of the height above
// the ground.
const FOOTPRINT_PER_HEIGHT = 0.0;

fn above_ground(point: vec3f, footprint: f32) -> f32 {
    return altitude_of(point) - height_of_T(field(sample_at(vec3f(point.x, 0.0, point.z), footprint)));
}

// The distances between which a ray may meet the land: under the ceiling, and within any cut block.
fn span_over_land(ray: vec3f, reach: f32) -> vec2f {
    let is_cut = frame.edge.x < 1e29;
    let half = min(frame.edge, vec2f(1e12));
    let run = select(ray, vec3f(1e-9), abs(ray) < vec3f(1e-9));
    let a = (vec3f(-half.x, select(-1e12, frame.base, is_cut), -half.y) - frame.eye) / run;
    let b = (vec3f(half.x, frame.ceiling, half.y) - frame.eye) / run;
    let near = min(a, b);
    let far = max(a, b);
    return vec2f(
        max(max(near.x, near.y), max(near.z, 0.0)),
        min(min(far.x, far.y), min(far.z, select(reach, 1e12, is_cut))),
    );
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let ray = ray_through(pixel);
    let rule = batch.marcher;
    let span = span_over_land(ray, rule.reach);
    let spread = frame.footprint_angle * dot(ray, frame.forward);

    let start = vec4f(span.x, 0.0, 0.0, select(HIT_NOTHING, MARCHING, span.x < span.y));
    let state = select(textureLoad(ray_states, pixel, 0), start, batch.is_first != 0);
    // A distance and the height above the ground there, before the crossing and, once it is known, after it.
    var over = state.xy;
    var under = vec2f();
    var steps = state.z;
    var ending = state.w;
    var halvings = 0.0;
    // One loop serves the march and the bisection, so that the graph is compiled once.
    while ending == MARCHING && (steps < state.z + batch.steps || under.x > 0.0) {
        let stride = rule.least + rule.by_distance * over.x + rule.by_height * over.y;
        let ahead = select(min(over.x + max(stride, 2e-7 * over.x), span.y), span.x, steps == 0.0);
        let distance = select(ahead, 0.5 * (over.x + under.x), under.x > 0.0);
        let here = vec2f(
            distance,
            above_ground(frame.eye + ray * distance, max(spread * distance, FOOTPRINT_PER_HEIGHT * over.y)),
        );
        halvings += f32(under.x > 0.0);
        under = select(under, vec2f(max(distance, 1e-9), here.y), here.y < 0.0);
        over = select(here, over, here.y < 0.0);
        steps += 1.0;
        let is_lost = under.x == 0.0 && (distance >= span.y || steps >= rule.steps);
        ending = select(select(MARCHING, HIT_NOTHING, is_lost), HIT_GROUND, under.x > 0.0 && halvings >= rule.halvings);
        ending = select(ending, HIT_WALL, under.x > 0.0 && steps == 1.0);
    }
    let distance = mix(over.x, under.x, select(0.0, over.y / max(over.y - under.y, 1e-20), under.x > 0.0));
    textureStore(ray_states_out, pixel, vec4f(distance, over.y, steps, ending));
    textureStore(ray_hits_out, pixel, vec4f(distance, over.y, steps, ending));
    if ending == MARCHING {
        next_workgroups = array((frame.grid.x + 7) / 8, (frame.grid.y + 7) / 8, 1);
    }
    finish();
}
