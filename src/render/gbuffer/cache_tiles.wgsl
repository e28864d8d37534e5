// The surface cache's quadtree of tiles, which `surface_cache.rs` fills.

// The coarsest level.
var<uniform> top_level: i32;

// Texels along a tile's side.
const SIDE = 32u;

// The one whose texels are nearest in size to the footprint.
fn level_for(position: vec4f) -> i32 {
    let footprint = max(position.w, max(abs(position.x), abs(position.z)) * 0x1p-21f);
    return select(top_level, min(i32(floor(log2(footprint) + 0.35)), top_level), position.w > 0.0);
}

// A position in tiles from the origin.
fn tile_coords(position: vec4f, level: i32) -> vec2f {
    return ldexp(position.xz, vec2(-level)) / f32(SIDE - 1);
}
