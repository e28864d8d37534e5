// The building blocks of patterns: noise with derivatives, a Voronoi mosaic and strata. Each has an analytic gradient,
// so relief costs one evaluation and not three.

// 0 for an octave too large to vary within a tile. It would only tint the tile, or stamp it with one blotch.
fn fits_tile(s: Sample, wavelength: f32) -> f32 {
    return f32(all((s.period == vec2f()) | (s.period > vec2f(1.5 * wavelength))));
}

// Three independent value noises, each within ±1, with a standard deviation of about 0.45.
fn noise3(lattice: Lattice) -> vec3f {
    let bits = floor_bits(lattice, floor(lattice.point) * vec3f(1.0, 0.0, 1.0));
    let t = smoothstep(vec2f(), vec2f(1.0), fract(lattice.point.xz));
    return 2.0 * mix(mix(unit3(bits.x), unit3(bits.y), t.x), mix(unit3(bits.z), unit3(bits.w), t.x), t.y) - 1.0;
}

// One floor of gradient noise, unscaled: its gradient in cells, and then its value.
fn sloped_floor(lattice: Lattice, cell: vec3f, inside: vec3f) -> vec4f {
    let bits = floor_bits(lattice, cell);
    let ramps = mat4x3f(unit3(bits.x) - 0.5, unit3(bits.y) - 0.5, unit3(bits.z) - 0.5, unit3(bits.w) - 0.5);
    let values = inside * ramps - vec4f(0.0, ramps[1].x, ramps[2].z, ramps[3].x + ramps[3].z);
    let t = eased(inside).xz;
    let rate = 30.0 * inside.xz * inside.xz * (1.0 - inside.xz) * (1.0 - inside.xz);
    let weights = vec4f(1.0 - t.x, t.x, 1.0 - t.x, t.x) * vec4f(1.0 - t.yy, t.yy);
    let steps = vec2f(
        mix(values.y - values.x, values.w - values.z, t.y),
        mix(values.z - values.x, values.w - values.y, t.x),
    ) * rate;
    return vec4f(ramps * weights + vec3f(steps.x, 0.0, steps.y), dot(values, weights));
}

// Gradient noise with a standard deviation of about 0.35: its gradient in cells, and then its value.
fn sloped_noise_2d(lattice: Lattice) -> vec4f {
    let flat = lattice.point * vec3f(1.0, 0.0, 1.0);
    return 2.8 * sloped_floor(lattice, floor(flat), fract(flat)) * vec4f(1.0, 0.0, 1.0, 1.0);
}

fn sloped_noise_3d(lattice: Lattice) -> vec4f {
    let cell = floor(lattice.point);
    let inside = lattice.point - cell;
    let lower = sloped_floor(lattice, cell, inside);
    let upper = sloped_floor(lattice, cell + vec3f(0.0, 1.0, 0.0), inside - vec3f(0.0, 1.0, 0.0));
    let rate = 30.0 * inside.y * inside.y * (1.0 - inside.y) * (1.0 - inside.y);
    return 2.6 * (mix(lower, upper, eased(inside).y) + vec4f(0.0, rate * (upper.w - lower.w), 0.0, 0.0));
}

// The bevel of a stone's edge, and its slope. It rises from 0 at the foot to 1 on top as `inside` goes from 0 to
// `width`.
fn shoulder(inside: f32, width: f32) -> vec2f {
    let rest = 1.0 - saturate(inside / width);
    return vec2f(1.0 - rest * rest * rest, 3.0 * rest * rest / width * f32(inside > 0.0));
}

// A grey material that has only relief. `near` holds its height, occlusion and gradient, and `far` the means of the
// first two, which it fades to as `seen` falls.
fn relief_material(near: vec4f, far: vec2f, seen: f32, feature: Feature) -> Material {
    var material = plain_material();
    material.height = saturate(mix(far.x, near.x, seen));
    material.occlusion = saturate(mix(far.y, near.y, seen));
    material.bump = vec3f(near.z, 0.0, near.w) * seen;
    material.feature = feature;
    return material;
}

// A cell of a mosaic. Lengths are in units of the spacing of the cells.
struct Tile {
    id: u32,
    // In metres.
    centre: vec2f,
    from_centre: vec2f,
    // The distance to its border, with the corners rounded off, and the gradient of that.
    edge: f32,
    inwards: vec2f,
}

// Sites start on a hexagonal lattice, which favours no axis. They are indexed by doubled column and row.
const HEXAGONAL = vec2f(0.5, 0.8660254);

// Rotates a step on that lattice by 60°.
fn next_around(step: vec2f) -> vec2f {
    return 0.5 * vec2f(step.x - 3.0 * step.y, step.x + step.y);
}

// The offset from the point to a site, and the site's weight, which widens its cell.
fn site_from(lattice: Lattice, site_index: vec2f, jitter: f32) -> vec3f {
    let random = unit3(cell_bits(lattice, vec3f(site_index.x, 0.0, site_index.y))) - 0.5;
    return vec3f((site_index - lattice.point.xz) * HEXAGONAL + 0.66 * jitter * random.xy, 0.3 * jitter * random.z);
}

fn site_power(site: vec3f) -> f32 {
    return dot(site.xy, site.xy) - site.z;
}

// A power diagram (a weighted Voronoi diagram). `bend` warps the sample, in cells, but not the centres.
fn mosaic_at(s: Sample, size: f32, jitter: f32, rounding: f32, bend: vec2f, key: u32) -> Tile {
    let tiling = s.period > vec2f();
    let wrap = select(vec2f(), 2.0 * max(round(s.period / (2.0 * size * HEXAGONAL)), vec2f(1.0)), tiling);
    let pitch = select(size * HEXAGONAL, s.period / max(wrap, vec2f(1.0)), tiling);
    let shift = 2.0 * unit3(key).xz;
    let point = s.position.xz / pitch + shift + bend / HEXAGONAL;
    let lattice = Lattice(vec3f(point.x, 0.0, point.y), wrap, key);

    let even = 2.0 * round(0.5 * point);
    let odd = 2.0 * floor(0.5 * point) + 1.0;
    let home = select(even, odd, length((odd - point) * HEXAGONAL) < length((even - point) * HEXAGONAL));
    var owner = home;
    var own = site_from(lattice, home, jitter);
    var step = vec2f(2.0, 0.0);
    for (var side = 0; side < 6; side++) {
        let site = site_from(lattice, home + step, jitter);
        let is_nearer = site_power(site) < site_power(own);
        owner = select(owner, home + step, is_nearer);
        own = select(own, site, is_nearer);
        step = next_around(step);
    }

    // A smooth minimum (log-sum-exp) of the distances to the borders with two rings of neighbours. It is summed
    // relative to the least so far, so that it cannot overflow.
    let softness = max(rounding, 1e-3);
    var least = 9.0;
    var sums = vec3f();
    for (var side = 0; side < 12; side++) {
        step = select(next_around(step), vec2f(3.0, 1.0), side == 6);
        let site = site_from(lattice, owner + step, jitter);
        let apart = max(length(site.xy - own.xy), 1e-6);
        let away = (site_power(site) - site_power(own)) / (2.0 * apart);
        let share = exp(-abs(away - least) / softness);
        let border = vec3f((own.xy - site.xy) / apart, 1.0);
        sums = select(sums + share * border, share * sums + border, away < least);
        least = min(least, away);
    }
    let bits = cell_bits(lattice, vec3f(owner.x, 0.0, owner.y));
    let centre = (owner - shift + 0.66 * jitter * (unit3(bits).xy - 0.5) / HEXAGONAL) * pitch;
    return Tile(scramble(bits), centre, -own.xy, least - softness * log(sums.z), sums.xy / sums.z);
}

// A two-octave domain warp for a pattern of this size, in units of that size.
fn wobble(s: Sample, size: f32, key: u32) -> vec2f {
    let broad = noise3(lattice_at(s, s.position, 0.6 * size, scramble(key + 1))).xy;
    let fine = noise3(lattice_at(s, s.position, 0.13 * size, scramble(key + 2))).xy;
    return 0.16 * broad + 0.035 * fine * resolved(s, 0.13 * size);
}

// One of a stack of beds of uneven thickness.
struct Bed {
    id: u32,
    // The bed beyond the nearer face.
    neighbour: u32,
    // The distance from the nearer face, in units of the typical thickness. `inwards` is +1 or −1 as that grows upwards
    // or downwards.
    edge: f32,
    inwards: f32,
    thickness: f32,
}

fn face_of(index: f32, key: u32) -> f32 {
    return index + unit1(scramble(bitcast<u32>(i32(index)) * 0x47b1e29bu + key));
}

fn bed_at(level: f32, key: u32) -> Bed {
    let index = floor(level) - f32(level < face_of(floor(level), key));
    let faces = vec2f(level - face_of(index, key), face_of(index + 1.0, key) - level);
    let inwards = select(-1.0, 1.0, faces.x < faces.y);
    let indices = bitcast<vec2u>(vec2i(vec2f(index, index - inwards))) ^ vec2(key);
    return Bed(scramble(indices.x), scramble(indices.y), min(faces.x, faces.y), inwards, faces.x + faces.y);
}
