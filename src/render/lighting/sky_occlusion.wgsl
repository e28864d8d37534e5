// Traces each pixel's light from the sky and from the land around, for one sample of a still.
//
// The terrain is searched for its horizon in a few directions, which differ in each sample (horizon-based occlusion).
// Each rise of the horizon brings the light of the ground that makes it, and the sky lies above the last. Meshes hide
// the sky through shadow maps.

var cascade_heights: texture_2d_array<f32>;
var ground_radiance: texture_2d<f32>;
var sky_shadow_map: texture_depth_2d_array;
var<uniform> sky_cascades: array<ShadowCascades, SKY_DIRECTIONS>;
// The pre-exposed irradiance on the pixel. Its last part is 1, where an estimate's would be 0.
var traced_skylight_out: texture_storage_2d<rgba16float, write>;

const HAS_MESH_SHADOW_MAP = true;
const SKY_DIRECTIONS = 4;
const SLICES = 4.0;
// Each step of a search is this much farther away than the last.
const STEP_GROWTH = 1.35;

// The integral of a plane's cosine over the directions of one vertical slice, up to a slope. `facing` holds the parts
// of its normal along the slice, and up.
fn slice_integral(facing: vec2f, slope: f32) -> f32 {
    let cosine = inverseSqrt(1.0 + slope * slope);
    let sine = slope * cosine;
    // A rational approximation of the angle.
    let angle = sine * (14.0 + cosine) / (9.0 + 6.0 * cosine);
    return facing.x * (angle + sine * cosine) + facing.y * sine * sine;
}

fn nearest_cell(place: CascadePlace, stride: f32) -> vec2f {
    let half = 0.5 * f32(frame.horizon.cells);
    return round(clamp(place.cells + half, vec2f(), vec2f(2.0 * half)) / stride);
}

// Where the search starts.
struct SearchOrigin {
    point: vec3f,
    // The ground's rise per metre east and south, and the size of its cells.
    gradient: vec2f,
    step: f32,
}

// The mesh and the cascade differ a little, so a pixel of ground takes the cascade's height.
fn search_origin(position: vec3f, is_raised: bool) -> SearchOrigin {
    let place = place_in_cascade(cascade_level(position.xz), position.xz);
    let cells = f32(frame.horizon.cells);
    let cell = clamp(place.cells + 0.5 * cells, vec2f(), vec2f(cells - 0.01));
    let first = vec2u(cell);
    let corners = vec4f(
        textureLoad(cascade_heights, first, place.cascade, 0).x,
        textureLoad(cascade_heights, first + vec2(1, 0), place.cascade, 0).x,
        textureLoad(cascade_heights, first + vec2(0, 1), place.cascade, 0).x,
        textureLoad(cascade_heights, first + vec2(1, 1), place.cascade, 0).x,
    );
    let share = fract(cell);
    let rows = mix(corners.xz, corners.yw, share.x);
    let columns = mix(corners.xy, corners.zw, share.y);
    let ground = mix(rows.x, rows.y, share.y);
    let height = select(ground, max(ground, position.y), is_raised);
    let gradient = vec2f(columns.y - columns.x, rows.y - rows.x) / place.step;
    return SearchOrigin(vec3f(position.x, height, position.z), gradient, place.step);
}

// The ground's light at a distance along a slice, and the slope up to it.
fn ground_along(origin: SearchOrigin, bearing: vec2f, distance: f32) -> vec4f {
    let ground = origin.point.xz + bearing * distance;
    let place = place_in_cascade(cascade_level(ground), ground);
    let cell = nearest_cell(place, 1.0);
    // The nearest sample lies beside the slice. Close by, that is put right by the origin's own gradient.
    let aside = (cell - 0.5 * f32(frame.horizon.cells) - place.cells) * place.step;
    let correction = dot(aside, origin.gradient) * saturate(2.0 - distance / (8.0 * origin.step));
    let height = textureLoad(cascade_heights, vec2u(cell), place.cascade, 0).x - correction;
    let first_row = u32(place.cascade) * textureDimensions(ground_radiance).x;
    let sparse = vec2u(nearest_cell(place, BOUNCE_STRIDE)) + vec2(0, first_row);
    return vec4f(textureLoad(ground_radiance, sparse, 0).rgb, (height - origin.point.y) / distance);
}

fn sky_between(bearing: vec2f, low: f32, high: f32) -> vec3f {
    let elevation = mix(atan(low), atan(high), 0.45);
    return sky_radiance(vec3f(bearing * cos(elevation), sin(elevation)).xzy);
}

// The share of the sky's light that meshes leave.
fn mesh_sky_visibility(receiver: ShadowReceiver, normal: vec3f) -> f32 {
    var sum = vec2f(1e-6);
    for (var index = 0; index < SKY_DIRECTIONS && HAS_MESH_SHADOW_MAP; index++) {
        let cascades = sky_cascades[index];
        // The directions are spread by their cosines on level ground.
        let weight = max(dot(normal, cascades.towards), 0.0) / max(cascades.towards.y, 0.3);
        sum += weight * vec2f(shadow_map_visibility(sky_shadow_map, cascades, receiver, 0.0), 1.0);
    }
    return sum.x / sum.y;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let texel = textureLoad(geometry, pixel, 0);
    let position = position_of(pixel, texel);
    let surface_sample = unpack_gbuffer(textureLoad(surfaces, pixel, 0));
    let normal = surface_sample.normal;
    let origin = search_origin(position.xyz, kind_of(texel) != KIND_TERRAIN);
    let farthest = min(frame.reach, max(0.5 * length(frame.extent), 500.0 * origin.step));
    let jitter = pixel_jitter(pixel);
    let far_ground = frame.air.ground_light * frame.air.ground / PI * frame.pre_exposure;

    var open_sky = vec3f();
    var whole_sky = vec3f(1e-9);
    var bounce = vec3f();
    var total = 1e-9;
    for (var slice = 0.0; slice < SLICES && position.w > 0.0; slice += 1.0) {
        let turn = 2.0 * PI * (slice + jitter) / SLICES;
        let bearing = vec2f(cos(turn), sin(turn));
        let facing = vec2f(dot(normal.xz, bearing), max(normal.y, 0.05));
        // The search starts in the surface's own plane.
        let tangent = -facing.x / facing.y;
        var horizon = tangent;
        var below = slice_integral(facing, tangent);
        let zenith = slice_integral(facing, 1e4);
        total += zenith - below;

        var crest = 0.0;
        var distance = 1.5 * origin.step * pow(STEP_GROWTH, fract(5.0 * jitter + 0.37 * slice));
        // After the march, four more steps close in on the highest crest that it has met.
        var closing = 0u;
        while closing < 4 {
            let is_marching = distance < farthest;
            let nudge = select(0.14, 0.07, closing > 1) * select(-1.0, 1.0, (closing & 1) == 0);
            let here = select(max(crest, 2.0 * origin.step) * (1.0 + nudge), distance, is_marching);
            let ground = ground_along(origin, bearing, here);
            crest = select(crest, here, ground.w > horizon);
            horizon = max(horizon, ground.w);
            let reached = slice_integral(facing, horizon);
            bounce += ground.rgb * (reached - below);
            below = reached;
            distance *= STEP_GROWTH;
            closing += u32(!is_marching);
        }
        let lowest_sky = max(tangent, 0.0);
        let skyline = max(horizon, 0.0);
        let hidden = slice_integral(facing, skyline);
        bounce += far_ground * (hidden - below);
        let sky = sky_between(bearing, skyline, 1e4) * (zenith - hidden);
        open_sky += sky;
        whole_sky += sky + sky_between(bearing, lowest_sky, skyline) * (hidden - slice_integral(facing, lowest_sky));
    }

    // The slices give only the share of the sky's light that is open, so open ground has no noise.
    let sky = open_skylight(normal) * open_sky / whole_sky;
    let reflected = PI * bounce / total * (1.0 + max(-normal.y, 0.0)) / frame.pre_exposure;
    let receiver = shadow_receiver(pixel, texel, position.xyz);
    let open = mesh_sky_visibility(receiver, normal) * ball_visibility(position).y;
    let irradiance = mix(0.5 * guessed_bounce(surface_sample.albedo), sky + reflected, open);
    textureStore(traced_skylight_out, pixel, vec4f(irradiance * frame.pre_exposure, f32(position.w > 0.0)));
}
