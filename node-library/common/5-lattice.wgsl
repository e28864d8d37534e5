// The lattice that every noise is built on. Hashes are integer, so every GPU draws the same terrain.

// A point in units of cells, on a lattice that repeats after `wrap` cells along x and z (zero for never).
struct Lattice {
    point: vec3f,
    wrap: vec2f,
    key: u32,
}

// A bijection in which each bit of the input moves about half of the output's.
fn scramble(x: u32) -> u32 {
    let once = (x ^ (x >> 16)) * 0xa3c59ac5u;
    let twice = (once ^ (once >> 15)) * 0x6b2f4d39u;
    return twice ^ (twice >> 16);
}

fn key_of(seed: i32) -> u32 {
    return scramble(bitcast<u32>(seed) + 0x3d7e91b5u);
}

// Three numbers from 0 to 1.
fn unit3(bits: u32) -> vec3f {
    return vec3f(vec3i(vec3(bits >> 21, (bits >> 10) & 0x7ff, (bits << 1) & 0x7ff))) / 2047.0;
}

fn unit1(bits: u32) -> f32 {
    return f32(i32(bits >> 8)) * 0x1p-24f;
}

// Cells of about `wavelength` at `position`. When tiling, they are stretched to fit the period.
fn lattice_at(s: Sample, position: vec3f, wavelength: f32, key: u32) -> Lattice {
    let density = 1.0 / wavelength;
    let tiling = s.period > vec2f();
    let wrap = select(vec2f(), max(round(s.period * density), vec2f(1.0)), tiling);
    let fitted = select(vec2f(density), wrap / max(s.period, vec2f(1e-20)), tiling);
    // The offset keeps lattice points, where gradient noise is zero, from lining up between octaves.
    return Lattice(position * vec3f(fitted.x, density, fitted.y) + unit3(key), wrap, key);
}

// Random bits for a cell, whose coordinates are whole numbers.
fn cell_bits(lattice: Lattice, cell: vec3f) -> u32 {
    let laps = floor((cell.xz + 0.5) / max(lattice.wrap, vec2f(1.0)));
    let wrapped = bitcast<vec2u>(vec2i(cell.xz - laps * lattice.wrap));
    return scramble(wrapped.x * 0x8f3a6c5du + bitcast<u32>(i32(cell.y)) * 0x47b1e29bu + wrapped.y * 0xd25c84a7u + lattice.key);
}

// How much of a feature of this size a sample can hold, from 1 when it is well resolved to 0.
fn resolved(s: Sample, wavelength: f32) -> f32 {
    return smoothstep(1.25, 3.0, wavelength / s.footprint);
}
