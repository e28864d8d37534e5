fn eval(s: Sample, mask: f32, keep: Raster, add: Raster, world_size: vec2f) -> f32 {
    return saturate(mask * raster_over(keep, s, world_size) + raster_over(add, s, world_size));
}
