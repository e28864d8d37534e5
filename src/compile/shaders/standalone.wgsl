// The host of a shader that has left Orogen: tables are constants, and all the grids lie in one texture.

alias Raster = i32;

const SCAN_GROUP = TERRAIN_GROUP;
const SCAN_BINDING = TERRAIN_BINDING + 2;

// One list of numbers, in rows of 8192. It opens with 256 for each grid: its width and height, its finest and its
// coarsest level, and five for each level. Those are the level's first row here, its width and height, and the column
// and row of its first cell. A level holds cubic B-spline coefficients, north first, twice as far apart as the last's.
@group(TERRAIN_GROUP) @binding(TERRAIN_BINDING + 1) var terrain_grids: texture_2d<f32>;

fn table_row(index: u32) -> vec4f {
    return TABLE_ROWS[index];
}

fn grid_number(index: i32) -> f32 {
    return textureLoad(terrain_grids, vec2(index & 8191, index >> 13), 0).x;
}

fn grid_pair(index: i32) -> vec2f {
    return vec2f(grid_number(index), grid_number(index + 1));
}

// `entry` is the index of the level's five numbers, and the position is in its own cells.
fn grid_level(entry: i32, cell: vec2f) -> f32 {
    let size = grid_pair(entry + 1);
    let first = grid_pair(entry + 3);
    let held = clamp(cell, first + 1.0, first + size - 3.0);
    let corner = vec2i(floor(held) - first) - 1;
    let width = i32(size.x);
    let start = (i32(grid_number(entry)) << 13) + corner.y * width + corner.x;
    // Summed as differences from one sample, so that high ground keeps its fine slopes.
    let base = grid_number(start + width + 1);
    let along_x = b_spline_weights(fract(held.x));
    let along_y = b_spline_weights(fract(held.y));
    var sum = 0.0;
    for (var row = 0; row < 4; row++) {
        let at = start + row * width;
        sum += along_y[row] * dot(vec4f(grid_pair(at), grid_pair(at + 2)) - base, along_x);
    }
    return base + sum;
}

// The position and the footprint are in the cells of level 0.
fn grid_at(grid: Raster, cell: vec2f, footprint: f32) -> f32 {
    let ends = grid_pair(256 * grid + 2);
    let levels = levels_around(clamp(log2(max(footprint, 1e-9)), ends.x, ends.y));
    var sum = 0.0;
    for (var level = levels.finer; level <= levels.finer + i32(levels.coarse_share > 0.0); level++) {
        let share = select(levels.coarse_share, 1.0 - levels.coarse_share, level == levels.finer);
        sum += share * grid_level(256 * grid + 4 + 5 * (level - i32(ends.x)), ldexp(cell, vec2(-level)));
    }
    return sum;
}

fn raster_size(raster: Raster) -> vec2f {
    return grid_pair(256 * raster);
}

fn raster_mirrors(raster: Raster) -> bool {
    return MIRRORS_BEYOND;
}

fn raster_at(raster: Raster, cell: vec2f, footprint: f32) -> f32 {
    return grid_at(raster, cell, footprint);
}

// A cache has a grid for each channel, whose level 0 has a sample every metre from the origin.
fn cached_float(cache: Raster, s: Sample) -> f32 {
    return grid_at(cache, s.position.xz, s.footprint);
}

fn cached_vec2(cache: Raster, s: Sample) -> vec2f {
    return vec2f(cached_float(cache, s), cached_float(cache + 1, s));
}

fn cached_vec3(cache: Raster, s: Sample) -> vec3f {
    return vec3f(cached_vec2(cache, s), cached_float(cache + 2, s));
}
