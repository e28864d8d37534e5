fn eval(s: Sample, source: f32, to: vec2f, least: Raster, most: Raster, world_size: vec2f) -> f32 {
    let low = raster_over(least, s, world_size);
    let high = raster_over(most, s, world_size);
    return mix(to.x, to.y, select(0.5, (source - low) / (high - low), high > low));
}
