fn eval(s: Sample, openness: Raster, world_size: vec2f) -> f32 {
    return saturate(raster_over(openness, s, world_size));
}
