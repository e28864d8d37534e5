// Evaluates a wire over square patches of a grid, and writes each sample as consecutive floats.

struct Patch {
    // In steps from the origin.
    first: vec2f,
    step: vec2f,
    period: vec2f,
    footprint: f32,
}

var<uniform> patches: array<Patch, 512>;
var<storage, read_write> results: array<f32>;

const PATCH_SIDE = 64u;

fn store_float(index: u32, value: f32) {
    results[index] = value;
}

fn store_vec2(index: u32, value: vec2f) {
    results[2 * index] = value.x;
    results[2 * index + 1] = value.y;
}

fn store_three(first: u32, value: vec3f) {
    results[first] = value.x;
    results[first + 1] = value.y;
    results[first + 2] = value.z;
}

// A Vec3 or a Color.
fn store_T(index: u32, value: vec3f) {
    store_three(3 * index, value);
}

fn store_material(index: u32, value: Material) {
    store_three(3 * index, value.albedo);
}

fn store_surface(index: u32, value: Surface) {
    results[index] = value.height;
}

fn store_sun(index: u32, value: Sun) {
    store_three(7 * index, value.direction);
    results[7 * index + 3] = value.radius;
    store_three(7 * index + 4, value.color);
}

fn store_sky(index: u32, sky: Sky) {
    let first = 22 * index;
    store_three(first, sky.ground);
    store_three(first + 3, sky.zenith);
    store_three(first + 6, sky.horizon);
    store_three(first + 9, sky.fog_color);
    store_three(first + 12, vec3f(sky.air, sky.ozone, sky.altitude));
    store_three(first + 15, vec3f(sky.haze, sky.haze_height, sky.distance_scale));
    store_three(first + 18, vec3f(sky.fog, sky.fog_level, sky.fog_height));
    results[first + 21] = sky.painted;
}

fn store_film(index: u32, film: Film) {
    store_three(5 * index, vec3f(film.exposure, film.adaptation, film.contrast));
    results[5 * index + 3] = film.saturation;
    results[5 * index + 4] = film.warmth;
}

fn store_water(index: u32, water: Water) {
    store_three(5 * index, vec3f(water.level, water.wind, water.wind_from));
    results[5 * index + 3] = water.spread;
    results[5 * index + 4] = water.foam;
}

fn store_clouds(index: u32, clouds: Clouds) {
    store_three(5 * index, vec3f(clouds.drift, clouds.base));
    results[5 * index + 3] = clouds.top;
    results[5 * index + 4] = clouds.flatness;
}

fn store_scatter(index: u32, scatter: Scatter) {
    store_vec2(index, vec2f(scatter.spacing, max(scatter.first.height, scatter.second.height)));
}

fn store_marcher(index: u32, marcher: Marcher) {
    store_three(6 * index, vec3f(marcher.least, marcher.by_distance, marcher.by_height));
    store_three(6 * index + 3, vec3f(marcher.halvings, marcher.steps, marcher.reach));
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    begin(id);
    let this_patch = patches[group.z];
    let place = (this_patch.first + vec2f(vec2i(id.xy))) * this_patch.step;
    var s = sample_at(vec3f(place.x, 0.0, place.y), this_patch.footprint);
    s.period = select(vec2f(), this_patch.period, TILING);
    store_T((id.z * PATCH_SIDE + id.y) * PATCH_SIDE + id.x, field(s));
    finish();
}
