// Finds the water's surface at each pixel: a sum of Gerstner waves (Kuenlin 2018, §11.3).
//
// As a wave shrinks in the picture it stops moving the surface, then stops tilting it, and ends as variance of the
// slope.

var water_samples_out: texture_storage_2d<rgba32uint, write>;

// Each is this many pixels long, at least, while it moves the surface.
const MIN_DISPLACED_PIXELS = 14.0;
// The steps between the crests and the troughs.
const MARCH_STEPS = 10.0;

// A pixel's two sides, laid on the water.
struct PixelFootprint {
    across: vec2f,
    along: vec2f,
}

fn weight_of(wave: Wave, spread: PixelFootprint) -> f32 {
    return 1.0 - smoothstep(0.5, 2.0, length(vec2f(dot(wave.number, spread.across), dot(wave.number, spread.along))));
}

// How far the point of the water that rests at `rest`, from the eye, has been carried.
fn gerstner_offset(rest: vec2f, footprint: f32) -> vec3f {
    var offset = vec3f();
    for (var index = 0; index < WAVES; index++) {
        let wave = sea.waves[index];
        let shortest = max(MIN_DISPLACED_PIXELS * footprint, 0.04 * sea.peak);
        if wave.length < shortest {
            break;
        }
        let angle = dot(wave.number, rest) + wave.phase;
        let sideways = wave.number * wave.length / (-2.0 * PI) * sin(angle);
        offset += wave.amplitude * smoothstep(1.0, 2.0, wave.length / shortest)
            * vec3f(sideways.x, cos(angle), sideways.y);
    }
    return offset;
}

struct WaveSlopes {
    slope: vec2f,
    variance: f32,
    // How much the water is squeezed together, and the variance of what is not seen of that.
    crest: f32,
    crest_variance: f32,
}

// `scales` multiply the long waves, and the short ones.
fn wave_slopes_at(rest: vec2f, spread: PixelFootprint, scales: vec2f) -> WaveSlopes {
    var it = WaveSlopes();
    var squeeze = vec3f();
    for (var index = 0; index < WAVES; index++) {
        let wave = sea.waves[index];
        let scale = mix(scales.y, scales.x, wave.breaks);
        if wave.length < PI * length(spread.across) {
            it.variance += mix(scales.y * scales.y, scales.x * scales.x, wave.breaking_variance / wave.variance)
                * wave.variance;
            it.crest_variance += scales.x * scales.x * wave.breaking_variance;
            break;
        }
        let weight = weight_of(wave, spread);
        let angle = dot(wave.number, rest) + wave.phase;
        let steepness = scale * wave.amplitude * 2.0 * PI / wave.length;
        let direction = wave.number * wave.length / (2.0 * PI);
        let pinch = weight * steepness * cos(angle);
        let lost = 0.5 * steepness * steepness * (1.0 - weight * weight);
        it.slope -= weight * steepness * sin(angle) * direction;
        squeeze += pinch * direction.xxy * direction.xyy;
        it.variance += lost;
        it.crest += pinch * wave.breaks;
        it.crest_variance += lost * wave.breaks;
    }
    let normal = cross(vec3f(-squeeze.y, it.slope.y, 1.0 - squeeze.z), vec3f(1.0 - squeeze.x, it.slope.x, -squeeze.y));
    it.slope = -normal.xz / max(normal.y, 0.3);
    return it;
}

fn drifting_noise(s: Sample, wavelength: f32, key: u32) -> f32 {
    return resolved(s, wavelength) * noise_gradient_2d(lattice_at(s, s.position, wavelength, scramble(key)));
}

// A few dozen waves would weave a pattern that the eye finds. Bending the water that they run over hides it.
fn wave_warp(s: Sample) -> vec2f {
    return 0.55 * sea.peak * vec2f(drifting_noise(s, 2.7 * sea.peak, 1), drifting_noise(s, 3.4 * sea.peak, 2));
}

struct WaterHit {
    distance: f32,
    // Where the water that is met there rests, from the eye.
    rest: vec2f,
}

// Steps from the height of the crests down to that of the troughs, and then closes in on the first crossing.
// In a draft the surface stays level.
fn intersect_waves(ray: vec3f, above: f32, scale: f32, bend: vec2f) -> WaterHit {
    let fall = max(-ray.y, 1e-5);
    let footprint = frame.footprint_angle * above / fall;
    let reach = 0.9 * sea.height * scale;
    var over = vec2f(max(above - reach, 0.0) / fall, reach);
    var under = vec2f();
    let stride = ((above + reach) / fall - over.x) / MARCH_STEPS;
    var distance = above / fall;
    var shift = vec2f();
    var next = over.x + stride;
    var closings =
        select(0, 3, is_refined() && reach > footprint && sea.waves[0].length > MIN_DISPLACED_PIXELS * footprint);
    for (var step = 0.0; closings > 0 && step < MARCH_STEPS + 3.0; step += 1.0) {
        distance = next;
        let offset = scale * smoothstep(1.0, 3.0, reach / footprint)
            * gerstner_offset(ray.xz * distance - shift + bend, footprint);
        let gap = above + ray.y * distance - offset.y;
        shift = offset.xz;
        over = select(over, vec2f(distance, gap), gap > 0.0);
        under = select(vec2f(distance, gap), under, gap > 0.0);
        closings -= i32(under.x > 0.0);
        next = select(distance + stride, mix(over.x, under.x, over.y / max(over.y - under.y, 1e-9)), under.x > 0.0);
        distance = next;
    }
    return WaterHit(distance, ray.xz * distance - shift + bend);
}

// The distances at which a ray enters a cut block's walls, and leaves them.
fn span_within(ray: vec3f) -> vec2f {
    let run = select(ray.xz, vec2f(1e-8), abs(ray.xz) < vec2f(1e-8));
    let half = sign(run) * min(frame.edge, vec2f(1e9));
    let near = (-half - frame.eye.xz) / run;
    let far = (half - frame.eye.xz) / run;
    return vec2f(max(max(near.x, near.y), 0.0), min(far.x, far.y));
}

// Lace that thins out as `amount` falls, and is its mean from afar.
fn foam_of(amount: f32, s: Sample) -> f32 {
    let size = 0.35 + 0.6 * sqrt(sea.height);
    let lace = abs(
        drifting_noise(s, size, 3) + 0.5 * drifting_noise(s, 0.37 * size, 4) + 0.25 * drifting_noise(s, 0.13 * size, 5),
    );
    return mix(amount, saturate(soft_step(lace, 0.25, 0.75 * amount - 0.125)), resolved(s, size));
}

fn surface_along(ray: vec3f, water: Water, depth: f32) -> WaterSample {
    let above = frame.eye.y - water.level;
    let level_hit = frame.eye + ray * min(abs(above) / max(abs(ray.y), 1e-5), 1e6);
    let footprint = frame.footprint_angle * distance(level_hit, frame.eye);
    let s = sample_at(vec3f(level_hit.x, 0.0, level_hit.z), footprint * inverseSqrt(max(abs(ray.y), 0.02)));
    // Long waves die away in the shallows, and gusts raise the short ones in patches.
    let gusts = 1.0 + 0.4 * drifting_noise(s, 23.0 * sea.peak, 6) + 0.3 * drifting_noise(s, 6.1 * sea.peak, 7);
    let scales = water.waves * vec2f(mix(0.2, 1.0, saturate(depth / (2.5 * sea.height))), gusts);
    let hit = intersect_waves(ray, max(above, 0.0), scales.x, wave_warp(s));
    let bearing = bearing_of(ray);
    let spread =
        PixelFootprint(vec2f(bearing.y, -bearing.x) * footprint, bearing * footprint / (0.12 + 0.88 * abs(ray.y)));
    let ripples = wave_slopes_at(hit.rest, spread, scales);

    // A whitecap is lace, and never solid.
    let whitecaps = 0.55 / (
        1.0 + exp(min(2.0 * (sea.breaking - ripples.crest) * inverseSqrt(ripples.crest_variance + 2.5e-3), 30.0))
    );
    // Surf runs in over the shallows, a line to each wave.
    let shallow = max(depth, 0.0) / (1.1 * sea.height * water.waves + 1e-3);
    let surge =
        fract(1.7 * sqrt(shallow) + sea.time / (0.8 * sqrt(sea.peak)) + 0.9 * drifting_noise(s, 0.9 * sea.peak, 8));
    let surf = sea.foam * saturate(1.0 - 0.6 * shallow)
        * mix(0.3, 0.1 + 0.8 * (1.0 - surge) * (1.0 - surge) * saturate(20.0 * surge), resolved(s, 0.2 * sea.peak));
    let foam = foam_of(
        saturate(whitecaps + surf * saturate(sea.height * water.waves * 4.0)),
        moved_to(s, vec3f(hit.rest + frame.eye.xz, 0.0).xzy),
    );

    return WaterSample(hit.distance, depth, ripples.slope, ripples.variance, foam, 0.0);
}

// The ray that would meet level water as far away as this one meets the curved water. It is level if that is never.
fn chord_to_water(ray: vec3f, above: f32) -> vec3f {
    let squared = ray.y * ray.y - 4.0 * curvature_drop(ray.xz) * max(above, 0.0);
    let fall = select(0.0, 0.5 * (ray.y - sqrt(abs(squared))), squared >= 0.0);
    return vec3f(ray.x, select(ray.y, fall, ray.y < 0.0), ray.z);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let position = shading_position(pixel, textureLoad(geometry, pixel, 0));
    let ray = ray_through(pixel);
    let span = span_within(ray);
    let to_ground = select(1e7, distance(position.xyz, frame.eye), position.w != 0.0);
    // Where no ground is seen, the level is that at the far side of the world.
    let far = frame.eye + ray * min(span.y, frame.reach);
    let bed = select(vec4f(far.x, -1e4, far.z, frame.footprint_angle * frame.reach), position, position.w != 0.0);
    let water = water_at(sample_at(vec3f(bed.x, 0.0, bed.z), abs(bed.w)));
    let depth = water.level - bed.y - select(0.0, curvature_drop(bed.xz - frame.eye.xz), position.w != 0.0);
    let above = frame.eye.y - water.level;
    let chord = chord_to_water(ray, above);

    var water_sample = WaterSample(0.0, depth, vec2f(), 0.0, 0.0, 0.0);
    var to_surface = 1e9;
    if (chord.y < 0.0 || above < 0.0) && depth > -sea.height * water.waves {
        water_sample = surface_along(chord, water, depth);
        water_sample.slope -= 2.0 * frame.curvature * ray.xz * min(water_sample.distance, 1e6);
        to_surface = water_sample.distance;
        water_sample.distance = 0.0;
    }
    let is_beside = span.x > 0.0 && above + ray.y * span.x < 0.0;
    if is_beside && span.x < min(span.y, 0.999 * to_ground) && frame.eye.y + ray.y * span.x > frame.base {
        water_sample = WaterSample(span.x, depth, vec2f(), 0.0, 0.0, 0.0);
    } else if above < 0.0 && span.x == 0.0 {
        water_sample.distance = -min(select(1e6, above / -ray.y, ray.y > 0.0), to_ground);
    } else if chord.y < 0.0 && !is_beside && to_surface < min(to_ground, span.y) && to_surface >= span.x {
        water_sample.distance = max(to_surface, 1e-6);
    }
    water_sample.wetness = smoothstep(-1.0, -0.4, depth / (0.15 + 0.6 * sea.height));
    textureStore(water_samples_out, pixel, pack_water_sample(water_sample));
    finish();
}
