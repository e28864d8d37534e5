// A graph's values, as data: one row for each, so that changing one builds no pipeline.
//
// The first rows are in a uniform buffer, and all of them are in a texture. Within a loop, Mesa's software driver reads
// a uniform twenty times as fast as a storage buffer and five times as fast as a texture, but its time to compile grows
// with the square of the uniforms read.

var<uniform> values: array<vec4u, 128>;
var all_values: texture_2d<u32>;

// All other resources are numbered automatically, in group 0.
const SCAN_GROUP = 1;
const SCAN_BINDING = 0;

// The row itself, in a way that no compiler can see. If a uniform alone decides how often a loop turns, Mesa 22 unrolls
// the loop and compiles the whole shader anew for every dispatch, and leaks it.
fn opaque(row: vec4u) -> vec4u {
    return row | vec4(textureDimensions(all_values).x & 1);
}

fn far_value(row: u32) -> vec4u {
    return textureLoad(all_values, vec2(row & 2047, row >> 11), 0);
}

fn table_row(index: u32) -> vec4f {
    return bitcast<vec4f>(far_value(index));
}

fn as_float(row: vec4u) -> f32 {
    return bitcast<f32>(row.x);
}

fn as_vec2(row: vec4u) -> vec2f {
    return bitcast<vec2f>(row.xy);
}

fn as_vec3(row: vec4u) -> vec3f {
    return bitcast<vec3f>(row.xyz);
}

fn as_int(row: vec4u) -> i32 {
    return bitcast<i32>(row.x);
}

fn as_bool(row: vec4u) -> bool {
    return row.x != 0;
}

fn as_table(row: vec4u) -> Table {
    return Table(row.x, row.y);
}

fn as_raster(row: vec4u) -> Raster {
    return row;
}
