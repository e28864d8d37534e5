// Lists the tiles that a sparse grid of pixels wants from the surface cache.

var<storage, read_write> requests: array<vec4i>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let cell = pixel_of(id);
    let pixel = (2 * cell + 1) * frame.size / (2 * frame.grid);
    let texel = textureLoad(geometry, pixel, 0);
    let position = position_of(pixel, texel);
    let level = level_for(position);
    let tile = vec2i(floor(tile_coords(position, level)));
    requests[cell.y * frame.grid.x + cell.x] = vec4(tile, level, i32(kind_of(texel) == KIND_TERRAIN));
}
