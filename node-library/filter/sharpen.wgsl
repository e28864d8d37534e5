fn eval(s: Sample, source: f32, amount: f32, blurred: Raster, world_size: vec2f) -> f32 {
    return source + amount * (source - raster_over(blurred, s, world_size));
}
