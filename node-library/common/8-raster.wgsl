// Samples the grids that raster nodes make, within the world and beyond its edges.

// Samples a grid that spans `extent` metres around the origin, with its first and last samples on the edges. It is
// extrapolated a little way past them, so that slopes there are true. Beyond that it is mirrored, or else clamped and
// blurred with distance.
fn raster_around(raster: Raster, s: Sample, extent: vec2f, mirrors: bool) -> f32 {
    let cells = max(raster_size(raster) - 1.0, vec2f(1.0));
    let density = cells / extent;
    let reach = 0.5 * cells + max(0.03 * cells, vec2f(2.0));
    let offset = s.position.xz * density;
    // The mirrored coordinates are warped, or the creases would be straight lines.
    let outside = abs(offset) / cells - 0.5;
    let bent = offset + 0.045 * cells * saturate(14.0 * outside) * sin(15.0 * offset.yx / cells.yx + 1.0);
    let folded = select(bent, reach * (abs(fract(bent / (4.0 * reach) + 0.75) * 4.0 - 2.0) - 1.0), abs(bent) > reach);
    // The first footprint past the edge is neither warped nor mirrored, so that finite differences there are true.
    let spacing = min(s.footprint / extent, vec2f(0.25));
    let cell = mix(offset, select(clamp(offset, -reach, reach), folded, mirrors), saturate(outside / spacing - 1.01));
    let footprint = max(s.footprint * min(density.x, density.y), select(0.5 * distance(offset, cell), 0.0, mirrors));
    return raster_at(raster, cell + 0.5 * cells, footprint);
}

fn raster_over(raster: Raster, s: Sample, world_size: vec2f) -> f32 {
    return raster_around(raster, s, world_size, raster_mirrors(raster));
}

// Samples an imported grid, which spans the world along any axis on which its `size` is 0. One that is smaller than the
// world is never mirrored.
fn file_over(raster: Raster, s: Sample, size: vec2f, world_size: vec2f) -> f32 {
    let extent = select(world_size, size, size > vec2f());
    return raster_around(raster, s, extent, raster_mirrors(raster) && all(extent >= world_size));
}

// The detail of `height` that was too fine for the grid it was baked to. It ends just past the world's edge, where that
// grid is only extended.
fn detail_beyond(baked: Raster, s: Sample, height: f32, world_size: vec2f) -> f32 {
    let outside = abs(s.position.xz) / world_size - 0.5;
    return (height - raster_over(baked, s, world_size)) * (1.0 - smoothstep(0.0, 0.03, max(outside.x, outside.y)));
}

// The share of fine detail that shows through this depth of sediment, on a grid that spans `extent`.
fn unburied(sediment: f32, grid: Raster, extent: vec2f) -> f32 {
    return 1.0 / (1.0 + 20.0 * max(sediment, 0.0) * raster_size(grid).x / extent.x);
}

// Samples a grid that spans a rectangle of the world.
fn region_over(raster: Raster, s: Sample, centre: vec2f, size: vec2f) -> f32 {
    return raster_around(raster, moved_by(s, -centre), size, false);
}

// 1 within such a rectangle, falling smoothly to 0 at its edge.
fn region_share(s: Sample, centre: vec2f, size: vec2f) -> f32 {
    let margins = (0.5 * size - abs(s.position.xz - centre)) / min(size.x, size.y);
    return smoothstep(0.0, 0.12, margins.x) * smoothstep(0.0, 0.12, margins.y);
}
