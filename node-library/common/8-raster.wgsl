// Reading the grids that raster nodes make.

// A grid that spans `extent` metres around the origin, with its first and last samples on the edges.
fn raster_over(raster: Raster, s: Sample, extent: vec2f) -> f32 {
    let cells = max(raster_size(raster) - 1.0, vec2f(1.0));
    let density = cells / extent;
    return raster_at(raster, s.position.xz * density + 0.5 * cells, s.footprint * min(density.x, density.y));
}

// A file's grid, which spans the world along any axis on which its `size` is 0.
fn file_over(raster: Raster, s: Sample, size: vec2f, world_size: vec2f) -> f32 {
    return raster_over(raster, s, select(world_size, size, size > vec2f()));
}
