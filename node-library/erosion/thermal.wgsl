fn eval_height(s: Sample, heights: Raster, world_size: vec2f) -> f32 {
    return raster_over(heights, s, world_size);
}

fn eval_scree(s: Sample, scree: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(scree, s, world_size), 0.0);
}
