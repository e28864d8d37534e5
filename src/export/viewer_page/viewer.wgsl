// Draws the terrain: a mesh that is finest around the camera's target, shadows on its vertices, a sky and haze.

struct ViewerView {
    eye: vec3f,
    near: f32,
    forward: vec3f,
    // How far the mesh goes from its centre.
    reach: f32,
    to_sun: vec3f,
    white: f32,
    sunlight: vec3f,
    contrast: f32,
    skylight: vec3f,
    saturation: f32,
    gain: vec3f,
    // The level of the foot of a cut block.
    base: f32,
    // Per metre.
    extinction: vec3f,
    is_cut: f32,
    // The tangents of half the field of view.
    spread: vec2f,
    extent: vec2f,
    centre: vec2f,
    scale: f32,
}

const VIEWER_SIDE = 640;
// Columns turn from the sun to its opposite, and rows rise from the horizon, each as a square.
const VIEWER_SKY = vec2(40, 32);

@group(1) @binding(0) var<uniform> viewer: ViewerView;
@group(1) @binding(1) var<uniform> viewer_sky: array<vec4f, VIEWER_SKY.x * VIEWER_SKY.y>;
// The height at each vertex, and then its share of the sun.
@group(1) @binding(2) var<storage, read_write> viewer_written: array<f32>;
@group(1) @binding(3) var<storage, read> viewer_ground: array<f32>;

// The light that Orogen measured, which follows the sun if that is exposed.
fn viewer_daylight() -> Daylight {
    let sun = PREFIX_sun(sample_at(vec3f(), 1.0));
    let now = clear_day(Sun(normalize(sun.direction), 0.0, vec3f(1.0)));
    let then = clear_day(Sun(viewer.to_sun, 0.0, vec3f(1.0)));
    let sunlight = viewer.sunlight * (now.sunlight + 1e-3) / (then.sunlight + 1e-3);
    return Daylight(now.to_sun, sunlight, viewer.skylight * now.skylight / then.skylight, viewer.white);
}

fn viewer_stretch() -> f32 {
    return asinh(viewer.reach / viewer.scale) / (0.5 * VIEWER_SIDE);
}

fn viewer_place(vertex: vec2f) -> vec2f {
    return viewer.centre + viewer.scale * sinh((vertex - 0.5 * VIEWER_SIDE) * viewer_stretch());
}

fn viewer_within(place: vec2f) -> vec2f {
    return select(place, clamp(place, -0.5 * viewer.extent, 0.5 * viewer.extent), viewer.is_cut > 0.0);
}

@compute @workgroup_size(8, 8)
fn viewer_survey(@builtin(global_invocation_id) id: vec3u) {
    let place = viewer_within(viewer_place(vec2f(id.xy)));
    let spacing = viewer_place(vec2f(id.xy) + 1.0) - viewer_place(vec2f(id.xy));
    viewer_written[id.y * VIEWER_SIDE + id.x] =
        PREFIX_height(sample_at(vec3f(place.x, 0.0, place.y), max(spacing.x, spacing.y)));
}

fn viewer_surveyed(place: vec2f) -> f32 {
    let vertex = clamp(
        asinh((place - viewer.centre) / viewer.scale) / viewer_stretch() + 0.5 * VIEWER_SIDE,
        vec2f(),
        vec2f(VIEWER_SIDE - 1.01)
    );
    let first = u32(vertex.y) * VIEWER_SIDE + u32(vertex.x);
    let west = vec2f(viewer_written[first], viewer_written[first + VIEWER_SIDE]);
    let east = vec2f(viewer_written[first + 1], viewer_written[first + VIEWER_SIDE + 1]);
    let rows = mix(west, east, fract(vertex.x));
    return select(viewer.base, mix(rows.x, rows.y, fract(vertex.y)), all(viewer_within(place) == place));
}

@compute @workgroup_size(8, 8)
fn viewer_shadow(@builtin(global_invocation_id) id: vec3u) {
    let place = viewer_within(viewer_place(vec2f(id.xy)));
    let height = viewer_written[id.y * VIEWER_SIDE + id.x];
    let bearing = normalize(viewer_daylight().to_sun.xz + 1e-6);
    var distance = length(viewer_place(vec2f(id.xy) + 1.0) - viewer_place(vec2f(id.xy)));
    var skyline = -10.0;
    for (var step = 0; step < 36; step++) {
        skyline = max(skyline, (viewer_surveyed(place + bearing * distance) - height) / distance);
        distance *= 1.17;
    }
    viewer_written[(VIEWER_SIDE + id.y) * VIEWER_SIDE + id.x] =
        smoothstep(-0.03, 0.03, asin(viewer_daylight().to_sun.y) - atan(skyline));
}

fn viewer_axes() -> mat3x3f {
    let right = normalize(cross(viewer.forward, vec3f(0.0, 1.0, 0.0)));
    return mat3x3f(right, cross(right, viewer.forward), viewer.forward);
}

fn viewer_sky_towards(ray: vec3f) -> vec3f {
    let turn = acos(clamp(dot(normalize(ray.xz + 1e-6), normalize(viewer_daylight().to_sun.xz + 1e-6)), -1.0, 1.0));
    let cell = sqrt(vec2f(turn, 2.0 * asin(saturate(ray.y))) / 3.1416) * (vec2f(VIEWER_SKY) - 1.001);
    let first = i32(cell.y) * VIEWER_SKY.x + i32(cell.x);
    let low = mix(viewer_sky[first], viewer_sky[first + 1], fract(cell.x));
    return mix(
        low,
        mix(viewer_sky[first + VIEWER_SKY.x], viewer_sky[first + VIEWER_SKY.x + 1], fract(cell.x)),
        fract(cell.y)
    ).rgb;
}

// Orogen's own film, in sRGB, and dithered.
fn viewer_film(radiance: vec3f, pixel: vec2f) -> vec4f {
    let light = radiance * viewer.gain;
    let graded = pow(
        max(mix(vec3f(luminance(light)), light, 0.92 * viewer.saturation) / 0.52, vec3f(1e-9)),
        vec3f(viewer.contrast)
    );
    let shown = 1.0 - 1.0 / (graded * (0.18 + 0.82 * pow(graded, vec3f(0.62))) + 1.0);
    let dither = (fract(dot(pixel, vec2f(0.754878, 0.56984))) - 0.5) / 255.0;
    return vec4f(
        select(1.055 * pow(shown, vec3f(1.0 / 2.4)) - 0.055, 12.92 * shown, shown < vec3f(0.0031308)) + dither,
        1.0
    );
}

struct ViewerLand {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) sun: f32,
    // Above 0 on the walls of a cut block.
    @location(2) wall: f32,
}

@vertex
fn viewer_land_vertex(@builtin(vertex_index) index: u32) -> ViewerLand {
    let free = viewer_place(vec2f(vec2(index % VIEWER_SIDE, index / VIEWER_SIDE)));
    let place = viewer_within(free);
    let is_wall = any(place != free);
    let position = vec3f(place.x, select(viewer_ground[index], viewer.base, is_wall), place.y);
    let seen = (position - viewer.eye) * viewer_axes();
    return ViewerLand(
        vec4f(seen.xy / viewer.spread, viewer.near, seen.z),
        position,
        viewer_ground[VIEWER_SIDE * VIEWER_SIDE + index],
        f32(is_wall)
    );
}

@fragment
fn viewer_land_fragment(land: ViewerLand) -> @location(0) vec4f {
    let footprint = sqrt(length(dpdx(land.position)) * length(dpdy(land.position)));
    let s = sample_at(vec3f(land.position.x, 0.0, land.position.z), footprint);
    let ray = normalize(land.position - viewer.eye);
    var light = viewer_daylight();
    light.sunlight *= land.sun;
    let lit = select(
        PREFIX_shade(s, PREFIX_surface(s), -ray, light),
        vec3f(0.05, 0.043, 0.037) * viewer.white,
        land.wall > 0.0
    );
    let rim = smoothstep(0.6, 1.0, distance(land.position.xz, viewer.centre) / viewer.reach) * (1.0 - viewer.is_cut);
    let clear = exp(-viewer.extinction * distance(land.position, viewer.eye)) * (1.0 - rim);
    return viewer_film(mix(viewer_sky_towards(ray) * mix(vec3f(1.0), vec3f(0.6), clear), lit, clear), land.clip.xy);
}

struct ViewerSky {
    @builtin(position) clip: vec4f,
    @location(0) ray: vec3f,
}

@vertex
fn viewer_sky_vertex(@builtin(vertex_index) index: u32) -> ViewerSky {
    let corner = 4.0 * vec2f(f32(index == 1), f32(index == 2)) - 1.0;
    return ViewerSky(vec4f(corner, 0.0, 1.0), viewer_axes() * vec3f(corner * viewer.spread, 1.0));
}

@fragment
fn viewer_sky_fragment(sky: ViewerSky) -> @location(0) vec4f {
    return viewer_film(viewer_sky_towards(normalize(sky.ray)), sky.clip.xy);
}
