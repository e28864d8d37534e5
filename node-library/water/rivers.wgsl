fn eval_height(s: Sample, heights: Raster, world_size: vec2f) -> f32 {
    return raster_over(heights, s, world_size);
}

fn eval_mask(s: Sample, distances: Raster, world_size: vec2f) -> f32 {
    return 1.0 - soft_step(0.0, s.footprint, raster_over(distances, s, world_size));
}

fn eval_level(s: Sample, levels: Raster, world_size: vec2f) -> f32 {
    return raster_over(levels, s, world_size);
}

fn eval_distance(s: Sample, distances: Raster, world_size: vec2f) -> f32 {
    return raster_over(distances, s, world_size);
}
