fn eval_height(s: Sample, heights: Raster, world_size: vec2f) -> f32 {
    return raster_over(heights, s, world_size);
}

fn eval_height_with_detail(
    s: Sample,
    height: f32,
    detail: f32,
    heights: Raster,
    sources: Raster,
    deposit: Raster,
    world_size: vec2f,
) -> f32 {
    let kept = detail * unburied(raster_over(deposit, s, world_size), deposit, world_size);
    return raster_over(heights, s, world_size) + kept * detail_beyond(sources, s, height, world_size);
}

// A couloir is worn more deeply than the face around it.
fn eval_couloirs(s: Sample, wear: Raster, world_size: vec2f) -> f32 {
    let cell = world_size.x / raster_size(wear).x;
    let around = raster_over(wear, blurred_to(s, 8.0 * cell), world_size);
    return saturate((raster_over(wear, s, world_size) - around) / (0.5 * max(around, 0.0) + 0.1 * cell));
}

fn eval_scree(s: Sample, deposit: Raster, world_size: vec2f) -> f32 {
    return smoothstep(0.02, 0.15, raster_over(deposit, s, world_size) * raster_size(deposit).x / world_size.x);
}

fn eval_wear(s: Sample, wear: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(wear, s, world_size), 0.0);
}

fn eval_deposit(s: Sample, deposit: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(deposit, s, world_size), 0.0);
}
