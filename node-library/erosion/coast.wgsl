fn eval_height(s: Sample, heights: Raster, world_size: vec2f) -> f32 {
    return raster_over(heights, s, world_size);
}

fn eval_height_with_detail(
    s: Sample,
    height: f32,
    detail: f32,
    heights: Raster,
    sources: Raster,
    beaches: Raster,
    world_size: vec2f,
) -> f32 {
    let kept = detail * saturate(1.0 - raster_over(beaches, s, world_size));
    return raster_over(heights, s, world_size) + kept * detail_beyond(sources, s, height, world_size);
}

fn eval_cliff(s: Sample, cliffs: Raster, world_size: vec2f) -> f32 {
    return saturate(raster_over(cliffs, s, world_size));
}

fn eval_beach(s: Sample, beaches: Raster, world_size: vec2f) -> f32 {
    return saturate(raster_over(beaches, s, world_size));
}

fn eval_exposure(s: Sample, exposure: Raster, world_size: vec2f) -> f32 {
    return saturate(raster_over(exposure, s, world_size));
}
