// One mountain: a profile of the chosen form over warped coordinates, roughened by ridged noise.

struct Landform {
    height: f32,
    mask: f32,
}

// A place on the mountain, in radii from its summit.
struct MountainPlace {
    at: vec2f,
    footprint: f32,
    ridges: i32,
    key: u32,
}

// A cone whose flanks flatten towards its foot, for a rise from 0 to 1.
fn concave(rise: f32) -> f32 {
    let x = saturate(rise);
    return x * mix(smoothstep(0.0, 0.3, x), x, 0.6);
}

// The distance from the summit, stretched along an axis that the seed chooses.
fn oval_distance(place: MountainPlace, stretch: f32) -> f32 {
    let random = unit3(scramble(place.key + 5));
    return length(turned(place.at, direction_of(360.0 * random.x)) * vec2f(1.0, 1.0 + stretch * random.y));
}

// Each form gives its height from 0 to 1, and a factor on its roughness.
fn profile_pyramid(place: MountainPlace) -> vec2f {
    // Between two ridges the face is scooped out, most half-way down.
    let turns = atan2(place.at.y, nonzero(place.at.x)) / (2.0 * PI) * f32(place.ridges) + unit1(place.key);
    let scoop = abs(sin(PI * turns)) * smoothstep(0.0, 2.0 * place.footprint, length(place.at));
    let rise = saturate(1.0 - length(place.at) * (1.0 + 0.55 * scoop * saturate(1.0 - length(place.at))));
    return vec2f(rise * rise * (1.35 - 0.35 * rise), 1.0);
}

// Cirques of unequal size are cut into a broad cone, and their headwalls meet at the summit.
fn profile_horn(place: MountainPlace) -> vec2f {
    let rise = saturate(1.0 - oval_distance(place, 0.25));
    var height = rise * mix(smoothstep(0.0, 0.4, rise), rise, 0.25);
    for (var index = 0; index < place.ridges; index++) {
        let random = unit3(scramble(place.key + u32(index)));
        let outwards = direction_of(360.0 * (unit1(place.key) + (f32(index) + 0.6 * random.x) / f32(place.ridges)));
        let reach = 0.27 + 0.22 * random.y;
        // The cirque opens into a valley that runs on outwards and down.
        let along = dot(place.at, outwards) - reach;
        let wall = length(vec2f(min(along, 0.0), dot(place.at, vec2f(-outwards.y, outwards.x)))) / reach;
        let floor_ = (0.16 + 0.2 * random.z) * saturate(1.0 - 1.8 * max(along, 0.0));
        height = min(height, mix(floor_, 1.0, pow(max(wall, 1e-6), 2.6)));
    }
    // The headwalls alone would leave a needle.
    return vec2f(max(height, 1.0 - 3.2 * length(place.at)), 0.6);
}

// Lesser summits stand around the highest, and each is joined to the one before it by a ridge with a col.
fn profile_massif(place: MountainPlace) -> vec2f {
    let edge = saturate(1.0 - length(place.at));
    var height = max(0.42 * smoothstep(0.0, 0.7, edge), concave(1.0 - length(place.at) / 0.6));
    var before = vec3f(0.0, 0.0, 1.0);
    for (var index = 0; index < place.ridges; index++) {
        let random = unit3(scramble(place.key + u32(index)));
        let bearing = direction_of(360.0 * (unit1(place.key) + (f32(index) + 0.9 * random.x) / f32(place.ridges)));
        let summit = vec3f(bearing * (0.25 + 0.3 * random.y), 0.62 + 0.3 * random.z);
        let ridge = summit.xy - before.xy;
        let share = saturate(dot(place.at - before.xy, ridge) / max(dot(ridge, ridge), 1e-9));
        let crest = mix(before.z, summit.z, share) * (1.0 - share * (1.0 - share));
        height = max(height, crest * concave(1.0 - distance(place.at, before.xy + share * ridge) / 0.5));
        before = select(vec3f(0.0, 0.0, 1.0), summit, random.x > 0.5);
    }
    return vec2f(height * smoothstep(0.0, 0.2, edge), 0.9);
}

// A bent crest with notches, and a spur from each of its tops.
fn profile_ridge(place: MountainPlace) -> vec2f {
    let random = unit3(scramble(place.key + 3)) - 0.5;
    let x = place.at.x;
    let aside = place.at.y - x * x * (random.x + 1.2 * random.y * x);
    let tops = x * (0.5 + 0.5 * f32(place.ridges)) * (1.0 + 0.5 * random.z * x);
    // The spurs leave the crest at an angle, which differs on its two sides.
    let lean = aside * (2.5 * random.z + 1.5 * random.x * sign(aside)) + 0.12 * sin(9.0 * aside + 5.0 * x);
    let notch = abs(sin(PI * (tops + lean))) * smoothstep(0.0, 1.0, 0.2 / place.footprint);
    let crest = (1.0 - 0.17 * notch) * (1.0 - smoothstep(0.0, 1.0, x * x)) * (1.0 - 0.2 * abs(x));
    let half_width = (0.65 + 0.2 * random.x * sign(aside)) * sqrt(max(1.0 - 0.7 * x * x, 0.01));
    let rise = saturate(1.0 - abs(aside) / half_width);
    return vec2f(crest * concave(rise * (1.0 - 0.35 * notch * (1.0 - rise))), 0.9);
}

// A rounded top with steep sides, a lower shoulder, and an apron of debris.
fn profile_dome(place: MountainPlace) -> vec2f {
    let random = unit3(scramble(place.key + 4));
    let away = oval_distance(place, 0.7);
    let shoulder_away = distance(place.at, 0.36 * direction_of(360.0 * random.x));
    let caps = saturate(1.0 - vec2f(away / 0.58, shoulder_away / 0.4) * vec2f(away / 0.58, shoulder_away / 0.4));
    let rock = vec2f(0.78, 0.25 + 0.3 * random.y) * caps * (1.6 - 0.6 * caps);
    return vec2f(0.22 * smoothstep(0.0, 0.7, 1.0 - length(place.at)) + max(rock.x, rock.y), 0.3);
}

// A long, even dip slope on one side of the crest, and a fault scarp on the other.
fn profile_tilted_block(place: MountainPlace) -> vec2f {
    let random = unit3(scramble(place.key + 6)) - 0.5;
    let x = place.at.x;
    let past_crest = place.at.y + x * x * (0.2 + 0.6 * random.x) + 0.1 * random.y * sin(7.0 * x);
    let dip_slope = saturate(1.0 + past_crest / 0.95);
    let face = scarp(1.0 - past_crest / 0.4, 0.45, 4.0 * place.footprint);
    let ends = smoothstep(0.0, 0.45, 1.0 - length(place.at * vec2f(1.0, 0.8)));
    let sag = 1.0 - (0.3 + 0.4 * random.z * sign(x)) * x * x;
    return vec2f(saturate(ends * sag * min(dip_slope, face)), mix(0.3, 0.7, saturate(20.0 * past_crest)));
}

// Its height from 0 to 1, and the crags to add to that.
fn shape_at(s: Sample, centre: vec2f, radius: f32, direction: f32, ridges: i32, roughness: f32, seed: i32) -> vec2f {
    let offset = wandering(s, centre, radius, 1.4 * roughness, seed)
        - wandering(moved_to(s, vec3f(centre.x, 0.0, centre.y)), centre, radius, 1.4 * roughness, seed);
    let place = MountainPlace(turned(offset, direction_of(-direction)), s.footprint / radius, ridges, key_of(seed));
    let profile = profile_FORM(place);
    return vec2f(profile.x, profile.y * (rugged(s, 0.55 * radius, 0.48, 1.0, seed) - 0.6));
}

fn eval(
    s: Sample,
    centre: vec2f,
    radius: f32,
    height: f32,
    direction: f32,
    ridges: i32,
    roughness: f32,
    seed: i32,
) -> Landform {
    let profile = shape_at(s, centre, radius, direction, ridges, roughness, seed);
    let mask = profile.x;
    return Landform(height * (mask + 2.6 * roughness * profile.y * mask * (1.05 - mask)), mask);
}

fn eval_with_ground(
    s: Sample,
    ground: f32,
    centre: vec2f,
    radius: f32,
    height: f32,
    direction: f32,
    ridges: i32,
    roughness: f32,
    seed: i32,
) -> Landform {
    let profile = shape_at(s, centre, radius, direction, ridges, roughness, seed);
    let mask = profile.x;
    let share = saturate(mask + 2.6 * roughness * profile.y * mask * (1.0 - mask));
    return Landform(ground + max(height - ground, 0.0) * share, mask);
}
