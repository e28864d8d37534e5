fn read(s: Sample, raster: Raster, size: vec2f, world_size: vec2f) -> f32 {
    return raster_over(raster, s, select(world_size, size, size > vec2f()));
}

fn eval_height(s: Sample, heights: Raster, scale: f32, offset: f32, size: vec2f, world_size: vec2f) -> f32 {
    return read(s, heights, size, world_size) * scale + offset;
}

fn eval_voids(s: Sample, voids: Raster, size: vec2f, world_size: vec2f) -> f32 {
    return saturate(read(s, voids, size, world_size));
}
