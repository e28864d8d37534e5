fn eval_distance(s: Sample, distances: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(distances, s, world_size), 0.0);
}

fn eval_signed(s: Sample, distances: Raster, world_size: vec2f) -> f32 {
    return raster_over(distances, s, world_size);
}
