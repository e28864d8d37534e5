fn eval_height(s: Sample, heights: Raster, world_size: vec2f) -> f32 {
    return raster_over(heights, s, world_size);
}

fn eval_flow(s: Sample, flow: Raster, world_size: vec2f) -> f32 {
    return saturate(raster_over(flow, s, world_size));
}

fn eval_wear(s: Sample, wear: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(wear, s, world_size), 0.0);
}

fn eval_deposit(s: Sample, deposit: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(deposit, s, world_size), 0.0);
}
