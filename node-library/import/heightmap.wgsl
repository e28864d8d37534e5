fn eval_height(s: Sample, heights: Raster, scale: f32, offset: f32, size: vec2f, world_size: vec2f) -> f32 {
    return file_over(heights, s, size, world_size) * scale + offset;
}

fn eval_voids(s: Sample, voids: Raster, size: vec2f, world_size: vec2f) -> f32 {
    return saturate(file_over(voids, s, size, world_size));
}
