fn eval(s: Sample, blurred: Raster, world_size: vec2f) -> f32 {
    return raster_over(blurred, s, world_size);
}
