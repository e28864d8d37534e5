fn eval_height(s: Sample, heights: Raster, world_size: vec2f) -> f32 {
    return raster_over(heights, s, world_size);
}

fn eval_height_with_detail(
    s: Sample,
    height: f32,
    detail: f32,
    heights: Raster,
    sources: Raster,
    bars: Raster,
    world_size: vec2f,
) -> f32 {
    let kept = detail * saturate(1.0 - raster_over(bars, s, world_size));
    return raster_over(heights, s, world_size) + kept * detail_beyond(sources, s, height, world_size);
}

fn eval_mask(s: Sample, distances: Raster, world_size: vec2f) -> f32 {
    return 1.0 - soft_step(0.0, s.footprint, raster_over(distances, s, world_size));
}

fn eval_level(s: Sample, levels: Raster, world_size: vec2f) -> f32 {
    return raster_over(levels, s, world_size);
}

fn eval_bars(s: Sample, bars: Raster, distances: Raster, world_size: vec2f) -> f32 {
    return saturate(raster_over(bars, s, world_size)) * (1.0 - eval_mask(s, distances, world_size));
}

fn eval_all_water(s: Sample, other_water: f32, levels: Raster, distances: Raster, world_size: vec2f) -> f32 {
    return max(other_water, river_level(s, levels, distances, world_size));
}
