fn eval_relative(s: Sample, relative: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(relative, s, world_size), 0.0);
}

fn eval_energy(s: Sample, energy: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(energy, s, world_size), 0.0);
}

fn eval_hours(s: Sample, hours: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(hours, s, world_size), 0.0);
}
