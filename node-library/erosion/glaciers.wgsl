fn eval_height(s: Sample, beds: Raster, world_size: vec2f) -> f32 {
    return raster_over(beds, s, world_size);
}

fn eval_height_with_detail(
    s: Sample,
    height: f32,
    detail: f32,
    beds: Raster,
    sources: Raster,
    world_size: vec2f,
) -> f32 {
    return raster_over(beds, s, world_size) + detail * detail_beyond(sources, s, height, world_size);
}

fn eval_surface(s: Sample, beds: Raster, ice: Raster, world_size: vec2f) -> f32 {
    return raster_over(beds, s, world_size) + max(raster_over(ice, s, world_size), 0.0);
}

fn eval_surface_with_detail(
    s: Sample,
    height: f32,
    detail: f32,
    beds: Raster,
    ice: Raster,
    sources: Raster,
    world_size: vec2f,
) -> f32 {
    let depth = max(raster_over(ice, s, world_size), 0.0);
    let fine = detail * unburied(depth, ice, world_size) * detail_beyond(sources, s, height, world_size);
    return raster_over(beds, s, world_size) + depth + fine;
}

fn eval_ice(s: Sample, ice: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(ice, s, world_size), 0.0);
}

fn eval_ice_mask(s: Sample, ice: Raster, world_size: vec2f) -> f32 {
    return smoothstep(0.05, 0.3, raster_over(ice, s, world_size) * raster_size(ice).x / world_size.x);
}

fn eval_trough(s: Sample, troughs: Raster, world_size: vec2f) -> f32 {
    return saturate(raster_over(troughs, s, world_size));
}

fn eval_wear(s: Sample, wear: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(wear, s, world_size), 0.0);
}
