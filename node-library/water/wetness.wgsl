fn eval_wetness(s: Sample, wetness: Raster, range: vec2f, world_size: vec2f) -> f32 {
    return saturate((raster_over(wetness, s, world_size) - range.x) / nonzero(range.y - range.x));
}

fn eval_index(s: Sample, wetness: Raster, world_size: vec2f) -> f32 {
    return raster_over(wetness, s, world_size);
}
