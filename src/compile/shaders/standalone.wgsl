// The host of a shader that has left Orogen: tables are constants, and grids are plain textures.

alias Raster = texture_2d<f32>;

const SCAN_GROUP = 1;

fn table_row(index: u32) -> vec4f {
    return TABLE_ROWS[index];
}

fn raster_size(raster: Raster) -> vec2f {
    return vec2f(textureDimensions(raster));
}

fn raster_mirrors(raster: Raster) -> bool {
    return MIRRORS_BEYOND;
}

// The weights of four samples in a row, at `t` of the way from the second to the third. The curve
// passes through the samples.
fn catmull_rom_weights(t: f32) -> vec4f {
    let u = 1.0 - t;
    let before = -0.5 * t * u * u;
    let after = -0.5 * u * t * t;
    let ease = t * t * (3.0 - 2.0 * t);
    return vec4f(before, 1.0 - ease - after, ease - before, after);
}

// One mip level at a position from 0 to 1, whose ends are the first and last texels.
fn texture_level(raster: Raster, across: vec2f, level: u32) -> vec4f {
    let last = vec2i(textureDimensions(raster, level)) - 1;
    let cell = saturate(across) * vec2f(last);
    let along_x = catmull_rom_weights(fract(cell.x));
    let along_y = catmull_rom_weights(fract(cell.y));
    var sum = vec4f();
    for (var tap = 0; tap < 16; tap++) {
        let offset = vec2i(tap % 4, tap / 4);
        let texel = clamp(vec2i(cell) + offset - 1, vec2i(), last);
        sum += along_x[offset.x] * along_y[offset.y] * textureLoad(raster, texel, level);
    }
    return sum;
}

// The footprint is in texels.
fn texture_filtered(raster: Raster, across: vec2f, footprint: f32) -> vec4f {
    let top = textureNumLevels(raster) - 1;
    let level = min(log2(max(footprint, 1.0)), f32(top));
    let finer = texture_level(raster, across, u32(level));
    return mix(finer, texture_level(raster, across, min(u32(level) + 1, top)), fract(level));
}

fn raster_at(raster: Raster, cell: vec2f, footprint: f32) -> f32 {
    return texture_filtered(raster, cell / max(raster_size(raster) - 1.0, vec2f(1.0)), footprint).x;
}

fn cached_vec3(cache: Raster, s: Sample) -> vec3f {
    let texels_per_metre = (raster_size(cache).x - 1.0) / WORLD_SIZE.x;
    return texture_filtered(cache, s.position.xz / WORLD_SIZE + 0.5, s.footprint * texels_per_metre).xyz;
}

fn cached_vec2(cache: Raster, s: Sample) -> vec2f {
    return cached_vec3(cache, s).xy;
}

fn cached_float(cache: Raster, s: Sample) -> f32 {
    return cached_vec3(cache, s).x;
}
