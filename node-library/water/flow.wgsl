// Reads the flow accumulation, which is stored as the base-10 logarithm of the catchment in m².

fn eval_flow(s: Sample, log_areas: Raster, range: vec2f, world_size: vec2f) -> f32 {
    return saturate(
        ((raster_over(log_areas, s, world_size) - 6.0) * log(10.0) - log(range.x)) / nonzero(log(range.y / range.x))
    );
}

fn eval_catchment(s: Sample, log_areas: Raster, world_size: vec2f) -> f32 {
    return pow(10.0, raster_over(log_areas, s, world_size) - 6.0);
}
