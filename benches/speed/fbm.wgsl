// Eight octaves of gradient noise as one would write them for a single job: no footprint, no tiling, and all numbers
// fixed.

@group(0) @binding(0) var<storage, read_write> heights: array<f32>;

fn slope_at(cell: vec2i, offset: vec2f) -> f32 {
    var bits = bitcast<u32>(cell.x) * 0x8f3a6c5du + bitcast<u32>(cell.y) * 0xd25c84a7u;
    bits = (bits ^ (bits >> 16)) * 0xa3c59ac5u;
    bits = (bits ^ (bits >> 15)) * 0x6b2f4d39u;
    return dot(normalize(vec2f(bitcast<vec2i>(vec2(bits, bits << 16)) | vec2i(1))), offset);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    var point = vec2f(id.xy) / 512.0;
    var sum = 0.0;
    var weight = 0.5;
    for (var octave = 0; octave < 8; octave++) {
        let cell = vec2i(floor(point));
        let inside = fract(point);
        let t = inside * inside * inside * (10.0 + inside * (6.0 * inside - 15.0));
        let north = mix(slope_at(cell, inside), slope_at(cell + vec2(1, 0), inside - vec2(1.0, 0.0)), t.x);
        let south = mix(slope_at(cell + vec2(0, 1), inside - vec2(0.0, 1.0)), slope_at(cell + 1, inside - 1.0), t.x);
        sum += weight * mix(north, south, t.y);
        point = mat2x2f(1.6, 1.2, -1.2, 1.6) * point + 17.3;
        weight *= 0.5;
    }
    heights[id.y * 2048 + id.x] = sum;
}
