// Hashing, and the tileable lattice that every noise is built on. Hashes are integer, so every GPU draws the same
// terrain.

// A point in units of cells, on a lattice that repeats after `wrap` cells along x and z (zero for never).
struct Lattice {
    point: vec3f,
    wrap: vec2f,
    key: u32,
}

// An xorshift-multiply hash. It is a bijection, in which each bit of the input flips about half of the output's.
fn scramble(x: u32) -> u32 {
    let once = (x ^ (x >> 16)) * 0xa3c59ac5u;
    let twice = (once ^ (once >> 15)) * 0x6b2f4d39u;
    return twice ^ (twice >> 16);
}

fn key_of(seed: i32) -> u32 {
    return scramble(bitcast<u32>(seed) + 0x3d7e91b5u);
}

// Unpacks a hash into three numbers from 0 to 1.
fn unit3(bits: u32) -> vec3f {
    return vec3f(vec3i(vec3(bits >> 21, (bits >> 10) & 0x7ff, (bits << 1) & 0x7ff))) / 2047.0;
}

fn unit1(bits: u32) -> f32 {
    return f32(i32(bits >> 8)) * 0x1p-24f;
}

// A lattice with cells of about `wavelength`, at `position`. When tiling, they are stretched to fit the period.
fn lattice_at(s: Sample, position: vec3f, wavelength: f32, key: u32) -> Lattice {
    let density = 1.0 / wavelength;
    let tiling = s.period > vec2f();
    let wrap = select(vec2f(), max(round(s.period * density), vec2f(1.0)), tiling);
    let fitted = select(vec2f(density), wrap / max(s.period, vec2f(1e-20)), tiling);
    // The offset keeps lattice points, where gradient noise is zero, from lining up between octaves.
    return Lattice(position * vec3f(fitted.x, density, fitted.y) + unit3(key), wrap, key);
}

// The hash of a cell, whose coordinates are whole numbers.
fn cell_bits(lattice: Lattice, cell: vec3f) -> u32 {
    let repeats = floor((cell.xz + 0.5) / max(lattice.wrap, vec2f(1.0)));
    let wrapped = bitcast<vec2u>(vec2i(cell.xz - repeats * lattice.wrap));
    return scramble(
        wrapped.x * 0x8f3a6c5du + bitcast<u32>(i32(cell.y)) * 0x47b1e29bu + wrapped.y * 0xd25c84a7u + lattice.key
    );
}

// The band-limiting weight of detail of this wavelength: 1 when it is well resolved, and 0 when it would alias.
fn resolved(s: Sample, wavelength: f32) -> f32 {
    return smoothstep(1.25, 3.0, wavelength / s.footprint);
}

// A rotated lattice with oblong cells. When tiling, each axis is snapped to the nearest direction and length that
// crosses the period a whole number of times.
struct Weave {
    // Its columns give the two coordinates of a place, in cells.
    axes: mat2x2f,
    // Takes cells a period apart to the same cell of `lattice`.
    folding: mat2x2f,
    lattice: Lattice,
}

// `turn` is the (cos, sin) of the first axis.
fn weave_of(s: Sample, turn: vec2f, cell: vec2f, key: u32) -> Weave {
    let free = vec4f(turn / cell.x, vec2f(-turn.y, turn.x) / cell.y);
    let rounded = round(free * s.period.xyxy);
    let is_whole = rounded.x * rounded.w - rounded.y * rounded.z > 0.5;
    let tiling = all(s.period > vec2f());
    let cycles = select(vec4f(1.0, 0.0, 0.0, 1.0), rounded, is_whole && tiling);
    let axes = select(free, cycles / max(s.period.xyxy, vec4f(1e-20)), tiling);
    let wrap = vec2f(select(0.0, cycles.x * cycles.w - cycles.y * cycles.z, tiling));
    let point = vec3f(dot(axes.xy, s.position.xz), 0.0, dot(axes.zw, s.position.xz)) + unit3(key);
    return Weave(
        mat2x2f(axes.xy, axes.zw),
        mat2x2f(cycles.w, -cycles.z, -cycles.y, cycles.x),
        Lattice(point, wrap, key),
    );
}

fn weave_bits(weave: Weave, cell: vec2f) -> u32 {
    let folded = weave.folding * cell;
    return cell_bits(weave.lattice, vec3f(folded.x, 0.0, folded.y));
}

// The world position, east and south, of a point of the lattice.
fn weave_place(weave: Weave, point: vec2f) -> vec2f {
    let cells = point - unit3(weave.lattice.key).xz;
    let a = weave.axes[0];
    let b = weave.axes[1];
    return (vec2f(b.y, -b.x) * cells.x + vec2f(-a.y, a.x) * cells.y) / (a.x * b.y - a.y * b.x);
}
