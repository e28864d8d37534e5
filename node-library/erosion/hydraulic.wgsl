// Samples the grids over the world, or else over the region.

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

fn eval_height_with_region_size(
    s: Sample,
    height: f32,
    detail: f32,
    heights: Raster,
    sources: Raster,
    region_centre: vec2f,
    region_size: vec2f,
) -> f32 {
    let fine = height - region_over(sources, s, region_centre, region_size);
    let eroded = region_over(heights, s, region_centre, region_size) + detail * fine;
    return mix(height, eroded, region_share(s, region_centre, region_size));
}

fn eval_flow(s: Sample, flow: Raster, world_size: vec2f) -> f32 {
    return saturate(raster_over(flow, s, world_size));
}

fn eval_flow_with_region_size(s: Sample, flow: Raster, region_centre: vec2f, region_size: vec2f) -> f32 {
    let share = region_share(s, region_centre, region_size);
    return share * saturate(region_over(flow, s, region_centre, region_size));
}

fn eval_wear(s: Sample, wear: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(wear, s, world_size), 0.0);
}

fn eval_wear_with_region_size(s: Sample, wear: Raster, region_centre: vec2f, region_size: vec2f) -> f32 {
    let share = region_share(s, region_centre, region_size);
    return share * max(region_over(wear, s, region_centre, region_size), 0.0);
}

fn eval_deposit(s: Sample, deposit: Raster, world_size: vec2f) -> f32 {
    return max(raster_over(deposit, s, world_size), 0.0);
}

fn eval_deposit_with_region_size(s: Sample, deposit: Raster, region_centre: vec2f, region_size: vec2f) -> f32 {
    let share = region_share(s, region_centre, region_size);
    return share * max(region_over(deposit, s, region_centre, region_size), 0.0);
}
