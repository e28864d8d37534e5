fn eval_value(s: Sample, values: Raster, size: vec2f, world_size: vec2f) -> f32 {
    return file_over(values, s, size, world_size);
}

fn eval_voids(s: Sample, voids: Raster, size: vec2f, world_size: vec2f) -> f32 {
    return saturate(file_over(voids, s, size, world_size));
}
