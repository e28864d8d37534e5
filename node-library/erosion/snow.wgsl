fn eval_height(s: Sample, height: f32, depths: Raster, world_size: vec2f) -> f32 {
    return height + max(raster_over(depths, s, world_size), 0.0);
}

fn eval_depth(s: Sample, depths: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(depths, s, world_size), 0.0);
}

fn eval_mask(s: Sample, depths: Raster, cover: f32, world_size: vec2f) -> f32 {
    return saturate(raster_over(depths, s, world_size) / cover);
}
