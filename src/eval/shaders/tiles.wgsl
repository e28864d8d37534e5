// Reads rasters and cached wires from the tile pool, by cubic B-spline interpolation, and requests the tiles that are
// missing. `tile_pool.rs` writes what this reads.

// For a raster: its id, width, height and last level, plus 256 if it is mirrored beyond the world.
// For a cache: the id of each channel, and its stagger.
alias Raster = vec4u;

struct TileRequest {
    source_and_level: u32,
    tile: array<i32, 2>,
    period: array<u32, 2>,
}

const MAX_REQUESTS = 2048u;

struct TileFeedback {
    // 0 if every invocation ran to its end. Otherwise 1, plus the number of the custom loop to blame if there is one.
    cut_short: atomic<u32>,
    claimed: array<atomic<u32>, MAX_REQUESTS>,
    requests: array<TileRequest, MAX_REQUESTS>,
}

var page_table: texture_2d<u32>;
var tile_pool: texture_2d<f32>;
var<storage, read_write> feedback: TileFeedback;

// An invocation reports one of the tiles that it missed, chosen at random. Thousands share each tile,
// so between them they report nearly all, and the wire's own code needs no atomics.
struct TileMiss {
    request: TileRequest,
    hash: u32,
    priority: u32,
    salt: u32,
}

var<private> miss: TileMiss;

const TILE_STRIDE = 57;
// How many coarser levels are searched in place of a missing tile. Only a kernel whose inexact results are shown has
// a use for any.
const FALLBACK_LEVELS = 0;

// A graphics card would run an endless loop until the system reset it.
const MAX_CUSTOM_TURNS = 1u << 22;
// Custom loops that have run fewer turns than this are not why a software driver gave up.
const SUSPECT_TURNS = 1024u;

var<private> custom_turns: u32;
var<private> busiest_loop: u32;

// The linker puts a call at the top of each loop in custom code. The loop that is running when the count reaches a
// power of two is, most likely, the one that takes most of the turns.
fn is_loop_overrun(number: u32) -> bool {
    custom_turns += 1;
    busiest_loop = select(busiest_loop, number, (custom_turns & (custom_turns - 1)) == 0);
    return custom_turns > MAX_CUSTOM_TURNS;
}

fn begin(invocation: vec3u) {
    miss.salt = invocation.x + (invocation.y << 12);
}

fn finish() {
    if miss.priority != 0 {
        let place = miss.hash % MAX_REQUESTS;
        if atomicExchange(&feedback.claimed[place], 1u) == 0 {
            feedback.requests[place] = miss.request;
        }
    }
    // Once an invocation has looped 65,535 times, Mesa's software driver silently leaves every loop
    // after one turn. This one needs two, by a count that the compiler cannot see.
    var turns = 0u;
    loop {
        turns += 1;
        if turns >= textureDimensions(page_table).x / 64 {
            break;
        }
    }
    if turns < 2 || custom_turns > MAX_CUSTOM_TURNS {
        atomicMax(&feedback.cut_short, 1 + select(0, busiest_loop, custom_turns >= SUSPECT_TURNS));
    }
}

// The first texel of a tile in the pool, or (-1, -1) if it is not there.
fn find_tile(id: u32, level: i32, tile: vec2i, period: vec2f, is_wanted: bool) -> vec2i {
    let name = (id << 20) | (u32(level + 128) << 12);
    let period_bits = bitcast<vec2u>(period);
    let wanted = vec4(name, bitcast<vec2u>(tile), period_bits.x ^ (period_bits.y * 0x47b1e29bu));
    let mixed = ((name >> 12) ^ wanted.w) + wanted.y * 0x8f3a6c5du + wanted.z * 0xd25c84a7u;
    let hash = ((mixed ^ (mixed >> 15)) * 0xa3c59ac5u) >> 18;
    var probe = hash;
    var page: vec4u;
    loop {
        page = textureLoad(page_table, vec2(probe, probe >> 7) & vec2(127), 0);
        probe += 1;
        if page.x == 0 || all(vec4(page.x & 0xfffff000u, page.yzw) == wanted) {
            break;
        }
    }
    let priority = select(0, ((mixed ^ miss.salt) * 0x6b2f4d39u) | 1, page.x == 0 && is_wanted);
    if priority > miss.priority {
        miss = TileMiss(
            TileRequest(name, array(tile.x, tile.y), array(period_bits.x, period_bits.y)),
            hash,
            priority,
            miss.salt,
        );
    }
    return select(vec2i(vec2(page.x, page.x >> 6) & vec2(63)) * 64, vec2(-1), page.x == 0);
}

// One level at a position in its own cells. A missing tile reads as 0.
fn read_level(id: u32, stagger: u32, level: i32, period: vec2f, wanted_cell: vec2f) -> f32 {
    var cell = wanted_cell;
    var corner: vec2i;
    var within_tile: vec2u;
    for (var coarser = 0; ; coarser++) {
        // The bias makes the division round down on both sides of the origin.
        let biased = vec2u(vec2i(floor(clamp(cell, vec2f(-9e8), vec2f(9e8)))) + (TILE_STRIDE << 24)) + stagger;
        let tile = biased / TILE_STRIDE;
        corner = find_tile(id, level + coarser, vec2i(tile) - (1 << 24), period, coarser == 0);
        within_tile = biased - tile * TILE_STRIDE;
        if FALLBACK_LEVELS == 0 || corner.x >= 0 || coarser == FALLBACK_LEVELS {
            break;
        }
        cell *= 0.5;
    }
    var texel = max(corner, vec2i()) + vec2i(within_tile) + 2;
    // Summed as differences from one sample, so that high ground keeps its fine slopes.
    let base = textureLoad(tile_pool, texel + 1, 0).x;
    let along_x = b_spline_weights(fract(cell.x));
    var weights = b_spline_weights(fract(cell.y));
    var sum = 0.0;
    var row = 0;
    loop {
        let samples = vec4f(
            textureLoad(tile_pool, texel, 0).x,
            textureLoad(tile_pool, texel + vec2(1, 0), 0).x,
            textureLoad(tile_pool, texel + vec2(2, 0), 0).x,
            textureLoad(tile_pool, texel + vec2(3, 0), 0).x,
        );
        sum += weights.x * dot(samples - base, along_x);
        weights = weights.yzwx;
        texel.y += 1;
        row += 1;
        if row == 4 {
            break;
        }
    }
    return select(base + sum, 0.0, corner.x < 0);
}

// Blends the two levels around a fractional one. The position is in the cells of level 0.
fn read_levels(id: u32, stagger: u32, level: f32, period: vec2f, cell: vec2f) -> f32 {
    let levels = levels_around(level);
    let finer = levels.finer;
    let coarse_share = levels.coarse_share;
    var current = finer;
    var sum = 0.0;
    loop {
        sum += select(coarse_share, 1.0 - coarse_share, current == finer)
            * read_level(id, stagger, current, period, ldexp(cell, vec2(-current)));
        if current > finer || coarse_share == 0.0 {
            break;
        }
        current += 1;
    }
    return sum;
}

fn raster_size(raster: Raster) -> vec2f {
    return vec2f(raster.yz);
}

fn raster_mirrors(raster: Raster) -> bool {
    return raster.w > 255;
}

// Beyond its edge a raster runs on as it was going.
fn raster_at(raster: Raster, cell: vec2f, footprint: f32) -> f32 {
    return read_levels(raster.x, 0, clamp(log2(max(footprint, 1.0)), 0.0, f32(raster.w & 255)), vec2f(), cell);
}

// Level n of a cache has a sample every 2ⁿ metres from the origin, with that footprint.
fn cached_channel(id: u32, stagger: u32, s: Sample) -> f32 {
    return read_levels(id, stagger, clamp(log2(s.footprint), -30.0, 60.0), s.period, s.position.xz);
}

fn cached_float(cache: Raster, s: Sample) -> f32 {
    return cached_channel(cache.x, cache.w, s);
}

fn cached_vec2(cache: Raster, s: Sample) -> vec2f {
    return vec2f(cached_channel(cache.x, cache.w, s), cached_channel(cache.y, cache.w, s));
}

fn cached_vec3(cache: Raster, s: Sample) -> vec3f {
    return vec3f(cached_vec2(cache, s), cached_channel(cache.z, cache.w, s));
}
