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

fn eval_all_water(s: Sample, other_water: f32, levels: Raster, distances: Raster, world_size: vec2f) -> f32 {
    return max(other_water, river_level(s, levels, distances, world_size));
}
