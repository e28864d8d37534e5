fn eval(s: Sample, height: f32, offsets: Raster, world_size: vec2f) -> f32 {
    return height + raster_over(offsets, s, world_size);
}
