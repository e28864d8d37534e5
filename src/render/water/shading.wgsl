// Shades the water over the lit ground (Kuenlin 2018, §11.4 and §11.5), and puts its surface into the G-buffer.

var geometry_out: texture_storage_2d<rgba32uint, write>;

const REFRACTIVE_INDEX = 1.333;

fn fresnel(cosine: f32) -> f32 {
    return 0.02 + 0.98 * grazing(cosine);
}

// The cosine from the vertical of a ray that has entered level water.
fn refracted(cosine: f32) -> f32 {
    return sqrt(1.0 - (1.0 - cosine * cosine) / (REFRACTIVE_INDEX * REFRACTIVE_INDEX));
}

// The slope's variance along the wind and across it. Even still water spreads the sun over its own disc.
fn variances_of(water_sample: WaterSample) -> vec2f {
    return water_sample.variance * vec2f(sea.along, 1.0 - sea.along) + 1.5e-4;
}

fn variance_towards(direction: vec3f, variances: vec2f) -> f32 {
    let cosine = dot(bearing_of(direction), sea.downwind);
    return mix(variances.y, variances.x, cosine * cosine);
}

// Smith's Λ for Gaussian slopes, by the rational fit of Walter et al. (2007).
fn smith_lambda(direction: vec3f, cosine: f32, variances: vec2f) -> f32 {
    let a =
        min(cosine * inverseSqrt(2.0 * variance_towards(direction, variances) * max(1.0 - cosine * cosine, 1e-6)), 1.6);
    return max((1.0 - 1.259 * a + 0.396 * a * a) / (3.535 * a + 2.181 * a * a), 0.0);
}

// The radiance towards the eye for a unit of the sun's irradiance.
fn sun_glitter(water_sample: WaterSample, ray: vec3f) -> f32 {
    let variances = variances_of(water_sample);
    let normal = normal_of(water_sample.slope);
    let half_way = normalize(frame.to_sun - ray + vec3f(0.0, 1e-6, 0.0));
    let upness = max(half_way.y, 1e-3);
    let wanted = turned(-half_way.xz / upness - water_sample.slope, sea.downwind * vec2f(1.0, -1.0));
    let likelihood = exp(-0.5 * dot(wanted * wanted, 1.0 / variances)) / (2.0 * PI * sqrt(variances.x * variances.y));
    let cosines = max(vec2f(dot(normal, -ray), dot(normal, frame.to_sun)), vec2f(1e-3));
    let shadowing = 1.0 + smith_lambda(ray, cosines.x, variances) + smith_lambda(frame.to_sun, cosines.y, variances);
    return fresnel(dot(half_way, -ray)) * likelihood
        / (4.0 * shadowing * cosines.x * upness * upness * upness * upness);
}

// The sky as the unseen slopes reflect it, and their mean Fresnel factor. Each counts by the area that it shows the
// eye.
fn sky_reflection(water_sample: WaterSample, ray: vec3f) -> vec4f {
    let tilt = bearing_of(ray) * sqrt(variance_towards(ray, variances_of(water_sample)));
    var deviations = vec4f(-1.36, -0.38, 0.38, 1.36);
    var sum = vec4f();
    var area = 0.0;
    for (var tap = 0; tap < 4; tap++) {
        let facet = normal_of(water_sample.slope + tilt * deviations.x);
        let cosine = max(dot(facet, -ray), 1e-4);
        let mirrored = reflect(ray, facet);
        sum += cosine / facet.y * fresnel(cosine)
            * vec4f(sky_radiance(vec3f(mirrored.x, abs(mirrored.y), mirrored.z)), 1.0);
        area += cosine / facet.y;
        deviations = deviations.yzwx;
    }
    return vec4f(sum.rgb / sum.a, sum.a / area);
}

fn pixel_at(point: vec3f) -> vec2f {
    let offset = point - frame.eye;
    return vec2f(dot(offset, frame.right), -dot(offset, frame.up))
        / (frame.pixel_angle * max(dot(offset, frame.forward), 1e-6)) + frame.centre;
}

// Screen-space reflection: the land that a ray from the water meets, as far as the picture shows it, and its distance.
// That is 0 if there is none.
fn trace_screen_space(start: vec3f, direction: vec3f, jitter: f32) -> vec4f {
    let nearest = 0.01 * distance(start, frame.eye) + 0.05;
    let growth = pow(0.3 * frame.reach / nearest, select(1.0 / 12.0, 1.0 / 28.0, is_refined()));
    var ends = vec2f(0.0, nearest * pow(growth, jitter));
    var found = vec2u();
    var hit = vec4f();
    var halvings = 0;
    for (var step = 0; step < 34 && halvings < 5; step++) {
        let travelled = select(ends.y, 0.5 * (ends.x + ends.y), hit.w != 0.0);
        let point = start + direction * travelled;
        let pixel = vec2u(clamp(pixel_at(point), vec2f(), vec2f(frame.size) - 1.0));
        let position = load_position(pixel);
        let depth = dot(position.xyz - start, frame.forward) / max(dot(direction, frame.forward), 1e-3);
        // Land that is much nearer than the last step only stands in front of the ray.
        let is_behind = position.w > 0.0 && position.y > start.y && depth < travelled && depth > 0.35 * ends.x;
        halvings += i32(hit.w != 0.0);
        if is_behind {
            hit = position;
            found = pixel;
            ends.y = travelled;
        } else {
            ends = vec2f(travelled, ends.y * select(growth, 1.0, hit.w != 0.0));
        }
        if hit.w == 0.0 && (travelled > 0.3 * frame.reach || pixel.y == 0) {
            break;
        }
    }
    return vec4f(
        apply_aerial_perspective(
            radiance_at(found).light,
            direction,
            altitude_of(hit.xyz),
            distance(hit.xyz, start),
            sky_radiance(direction),
            0.7,
        ),
        select(0.0, distance(hit.xyz, start), hit.w != 0.0),
    );
}

struct LandReflection {
    light: vec3f,
    // The share of the reflection that it fills, and its mean distance from the water.
    share: f32,
    distance: f32,
}

// A draft makes do with one ray, which differs from frame to frame.
fn land_reflection(water_sample: WaterSample, surface: vec3f, ray: vec3f, pixel: vec2u) -> LandReflection {
    let rays = select(1.0, 3.0, is_refined());
    let jitter = accumulated_jitter(pixel);
    var sum = vec4f();
    var distances = 0.0;
    for (var index = 0.0; index < rays; index += 1.0) {
        let land = trace_screen_space(
            surface,
            sample_reflection(water_sample, ray, (index + jitter) / rays),
            fract(3.0 * jitter + 0.37 * index),
        );
        sum += select(vec4f(), vec4f(land.rgb, 1.0), land.a > 0.0);
        distances += land.a;
    }
    // A single ray that is never averaged would make rough water mirror the land with a hard edge.
    let mean = sum / rays * select(1.0 - 0.6 * roughness_share(water_sample), 1.0, frame.is_accumulated != 0);
    return LandReflection(mean.rgb, mean.a, distances / max(sum.a, 1.0));
}

// The bed, from a pixel that the waves' slope shifts, unless dry land lies there.
fn refracted_bed(pixel: vec2u, water_sample: WaterSample) -> vec4f {
    let tilt = vec3f(water_sample.slope.x, 0.0, water_sample.slope.y) * (1.0 - 1.0 / REFRACTIVE_INDEX)
        * clamp(water_sample.depth, 0.0, 6.0);
    let shift = vec2f(dot(tilt, frame.right), -dot(tilt, frame.up))
        / (frame.pixel_angle * max(abs(water_sample.distance), 0.5));
    let shifted = vec2u(clamp(vec2f(pixel) + 0.5 + shift, vec2f(), vec2f(frame.size) - 1.0));
    let other = water_sample_at(shifted);
    let is_wet = other.distance != 0.0;
    return vec4f(
        radiance_at(select(pixel, shifted, is_wet)).light,
        max(select(water_sample.depth, other.depth, is_wet), 0.0),
    );
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    var texel = textureLoad(geometry, pixel, 0);
    let position = shading_position(pixel, texel);
    let ray = ray_through(pixel);
    var lit = radiance_at(pixel);
    let water_sample = water_sample_at(pixel);
    if water_sample.distance != 0.0 {
        let surface = frame.eye + ray * abs(water_sample.distance);
        let footprint = frame.footprint_angle * abs(water_sample.distance);
        let water = water_at(sample_at(vec3f(surface.x, 0.0, surface.z), footprint));
        let seen = horizon_visibility(surface.xz) * vec2f(cloud_sunlight_at(pixel), 1.0);
        let rise = saturate(frame.to_sun.y);
        let sunlight = sunlight_at(water.level) * seen.x;
        let deep = water.color / PI * (sunlight * rise * (1.0 - fresnel(rise)) + frame.air.skylight * seen.y);

        // Beer's law, down to the bed and back up.
        let bed = refracted_bed(pixel, water_sample);
        let transmittance = exp(-water.extinction * bed.w * (1.0 / refracted(rise) + 1.0 / refracted(ray.y)));
        let below = mix(deep, bed.rgb, transmittance);

        let sky = sky_reflection(water_sample, ray);
        let land = land_reflection(water_sample, surface, ray, pixel);
        let clouds = cloud_reflection_at(pixel);
        let above = (sky.rgb * (1.0 - clouds.a) + clouds.rgb) * (1.0 - land.share) + land.light;
        // The very edge is a film too thin to show.
        let shore = saturate(water_sample.depth / (0.02 + 0.2 * footprint) + 0.3);
        let clear = mix(below, above, sky.a * shore)
            + min(sun_glitter(water_sample, ray) * sunlight, vec3f(60.0)) * shore;
        let foam = 0.75 / PI * (sunlight * (0.12 + 0.88 * rise) + frame.air.skylight * seen.y);

        // From within, the sky shows through a window overhead.
        let window = smoothstep(0.6, 0.72, ray.y + 0.4 * dot(water_sample.slope, ray.xz));
        let is_ground_first = position.w != 0.0 && water_sample.depth > 0.0;
        let far = select(
            mix(deep, sky_radiance(ray), window),
            lit.light * exp(-water.extinction * bed.w / refracted(rise)),
            is_ground_first && bed.w < 5e3,
        );
        let within =
            mix(deep * (1.5 + ray.y) * (1.5 + ray.y), far, exp(water.extinction * min(water_sample.distance, 0.0)));
        let light = select(mix(clear, foam, water_sample.foam * shore), within, water_sample.distance < 0.0);
        lit = Radiance(light, luminance(sunlight * rise + frame.air.skylight * seen.y), seen.x);

        // A mirror image moves as if it lay behind the mirror, by as far as the thing itself lies before it.
        let to_image = select(1e7, land.distance, land.share > 0.0);
        let mirroring = (1.0 - roughness_share(water_sample)) * smoothstep(0.3, 0.7, sky.a / (sky.a + 0.1));
        let distance = max(water_sample.distance, 1e-3);
        let apparent = 1.0 / mix(1.0 / distance, 1.0 / (distance + to_image), mirroring);
        let along_axis = dot(ray, frame.forward);
        texel = pack_geometry(pixel, distance * along_axis, vec3f(0.0, 1.0, 0.0), KIND_WATER);
        texel.y = pack_motion(motion_at(pixel, apparent * along_axis));
    }
    textureStore(radiance_out, pixel, pack_radiance(lit));
    textureStore(geometry_out, pixel, texel);
    finish();
}
