// Value, gradient (Perlin) and simplex noise, in 2D and 3D. Each has a mean of 0 and stays within ±1. Its `moments` are
// the means of |n| and n², measured over 100,000 cells, which billowed and ridged octaves fade to.

// The quintic fade: from 0 to 1 with no slope or curvature at either end.
fn eased(t: vec3f) -> vec3f {
    return t * t * t * (10.0 + t * (6.0 * t - 15.0));
}

// Interpolates bilinearly between the four corners of a cell's floor, west before east and north before south.
fn floor_mix(corners: vec4f, t: vec3f) -> f32 {
    let edges = mix(corners.xz, corners.yw, t.x);
    return mix(edges.x, edges.y, t.z);
}

fn floor_bits(lattice: Lattice, cell: vec3f) -> vec4u {
    return vec4(
        cell_bits(lattice, cell),
        cell_bits(lattice, cell + vec3f(1.0, 0.0, 0.0)),
        cell_bits(lattice, cell + vec3f(0.0, 0.0, 1.0)),
        cell_bits(lattice, cell + vec3f(1.0, 0.0, 1.0)),
    );
}

fn value_floor(lattice: Lattice, cell: vec3f, t: vec3f) -> f32 {
    return floor_mix(vec4f(bitcast<vec4i>(floor_bits(lattice, cell))) * 0x1p-31f, t);
}

const moments_value_2d = vec2f(0.38, 0.206);

fn noise_value_2d(lattice: Lattice) -> f32 {
    return value_floor(lattice, floor(lattice.point) * vec3f(1.0, 0.0, 1.0), eased(fract(lattice.point)));
}

const moments_value_3d = vec2f(0.33, 0.16);

fn noise_value_3d(lattice: Lattice) -> f32 {
    let cell = floor(lattice.point);
    let t = eased(lattice.point - cell);
    return mix(value_floor(lattice, cell, t), value_floor(lattice, cell + vec3f(0.0, 1.0, 0.0), t), t.y);
}

// The height at `offset` of a plane through the origin, with a slope of 1 in a random direction.
fn ramp_2d(bits: u32, offset: vec2f) -> f32 {
    let direction = vec2f(bitcast<vec2i>(vec2(bits, bits << 16)) | vec2i(1));
    return dot(direction, offset) * inverseSqrt(dot(direction, direction));
}

fn ramp_3d(bits: u32, offset: vec3f) -> f32 {
    return dot(normalize(unit3(bits) - 0.5), offset);
}

const moments_gradient_2d = vec2f(0.249, 0.093);

// Unit gradients reach half a cell's diagonal at most, which sets the scale.
fn noise_gradient_2d(lattice: Lattice) -> f32 {
    let cell = floor(lattice.point);
    let inside = lattice.point - cell;
    let bits = floor_bits(lattice, vec3f(cell.x, 0.0, cell.z));
    let ramps = vec4f(
        ramp_2d(bits.x, inside.xz),
        ramp_2d(bits.y, inside.xz - vec2f(1.0, 0.0)),
        ramp_2d(bits.z, inside.xz - vec2f(0.0, 1.0)),
        ramp_2d(bits.w, inside.xz - 1.0),
    );
    return floor_mix(ramps, eased(inside)) * sqrt(2.0);
}

fn gradient_floor(lattice: Lattice, cell: vec3f, t: vec3f) -> f32 {
    let bits = floor_bits(lattice, cell);
    let inside = lattice.point - cell;
    let ramps = vec4f(
        ramp_3d(bits.x, inside),
        ramp_3d(bits.y, inside - vec3f(1.0, 0.0, 0.0)),
        ramp_3d(bits.z, inside - vec3f(0.0, 0.0, 1.0)),
        ramp_3d(bits.w, inside - vec3f(1.0, 0.0, 1.0)),
    );
    return floor_mix(ramps, t);
}

const moments_gradient_3d = vec2f(0.18, 0.048);

fn noise_gradient_3d(lattice: Lattice) -> f32 {
    let cell = floor(lattice.point);
    let t = eased(lattice.point - cell);
    let floors = vec2f(gradient_floor(lattice, cell, t), gradient_floor(lattice, cell + vec3f(0.0, 1.0, 0.0), t));
    return mix(floors.x, floors.y, t.y) * (2.0 / sqrt(3.0));
}

// Falls from 1 to 0 as a squared distance, in units of the radius, goes from 0 to 1.
fn simplex_falloff(squared: f32) -> f32 {
    let near = saturate(1.0 - squared);
    return near * near * near;
}

// A corner is given by its column, counted along its row, and its row. Each row starts half a column
// further west, so corners are named by doubled x, which repeats when the rows do.
fn simplex_corner_2d(doubled: Lattice, corner: vec2f) -> f32 {
    let place = vec2f(2.0 * corner.x - corner.y, corner.y);
    let offset = (doubled.point.xz - place) * vec2f(0.5, sqrt(0.75));
    return simplex_falloff(dot(offset, offset) / 0.75)
        * ramp_2d(cell_bits(doubled, vec3f(place.x, 0.0, place.y)), offset);
}

const moments_simplex_2d = vec2f(0.382, 0.198);

// The scales here and in 3D are just under the inverse of the most that the corners can add up to.
fn noise_simplex_2d(lattice: Lattice) -> f32 {
    // Rows of equilateral triangles; when tiling, the nearest even number of them.
    let rows = 2.0 * ceil(lattice.wrap.y / sqrt(3.0) - 0.4);
    let row = lattice.point.z * select(1.0 / sqrt(0.75), rows / max(lattice.wrap.y, 1.0), rows > 0.0);
    let doubled = Lattice(vec3f(2.0 * lattice.point.x, 0.0, row), vec2f(2.0 * lattice.wrap.x, rows), lattice.key);
    let sheared = vec2f(lattice.point.x + 0.5 * row, row);
    let first = floor(sheared);
    let east = step(sheared.y - first.y, sheared.x - first.x);
    let second = first + vec2f(east, 1.0 - east);
    return 3.3 * (
        simplex_corner_2d(doubled, first) + simplex_corner_2d(doubled, second) + simplex_corner_2d(doubled, first + 1.0)
    );
}

// The corners form a body-centred cubic lattice, which repeats along the axes.
fn simplex_corner_3d(doubled: Lattice, corner: vec3f) -> f32 {
    let place = corner.yzx + corner.zxy - corner;
    let offset = 0.5 * (doubled.point - place);
    return simplex_falloff(dot(offset, offset) / 0.5) * ramp_3d(cell_bits(doubled, place), offset);
}

const moments_simplex_3d = vec2f(0.302, 0.131);

fn noise_simplex_3d(lattice: Lattice) -> f32 {
    let doubled = Lattice(2.0 * lattice.point, 2.0 * lattice.wrap, lattice.key);
    let sheared = lattice.point.yzx + lattice.point.zxy;
    let first = floor(sheared);
    let inside = sheared - first;
    // Ranks the coordinates, to find which simplex holds the point. Ties go to the earlier coordinate.
    let wins = step(inside.yzz, inside.xxy);
    let rank = vec3f(wins.x + wins.y, 1.0 - wins.x + wins.z, 2.0 - wins.y - wins.z);
    let ends = simplex_corner_3d(doubled, first) + simplex_corner_3d(doubled, first + 1.0);
    let between = simplex_corner_3d(doubled, first + step(vec3f(1.5), rank))
        + simplex_corner_3d(doubled, first + step(vec3f(0.5), rank));
    return 4.7 * (ends + between);
}
