fn eval(s: Sample, ranks: Raster, world_size: vec2f) -> f32 {
    return saturate(raster_over(ranks, s, world_size));
}
