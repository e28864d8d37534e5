fn eval_height(s: Sample, height: f32, levels: Raster, depths: Raster, world_size: vec2f) -> f32 {
    return select(height, raster_over(levels, s, world_size), raster_over(depths, s, world_size) > 0.0);
}

fn eval_depth(s: Sample, depths: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(depths, s, world_size), 0.0);
}

fn eval_mask(s: Sample, depths: Raster, world_size: vec2f) -> f32 {
    return smoothstep(0.0, 0.05 * s.footprint, raster_over(depths, s, world_size));
}

fn eval_level(s: Sample, levels: Raster, depths: Raster, world_size: vec2f) -> f32 {
    // The level extends a little way under the shore, which later nodes may roughen.
    let margin = 0.15 * world_size.x / raster_size(depths).x;
    return raster_over(levels, s, world_size) - 1e4 * f32(raster_over(depths, s, world_size) < -margin);
}

fn eval_all_water(s: Sample, other_water: f32, levels: Raster, depths: Raster, world_size: vec2f) -> f32 {
    let level = eval_level(s, levels, depths, world_size);
    return max(other_water, select(DRY, level, level > 0.5 * DRY));
}
