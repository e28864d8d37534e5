fn eval_mask(s: Sample, amount: f32, loads: Raster, world_size: vec2f) -> f32 {
    return 1.0 - exp(-2.0 * amount * max(raster_over(loads, s, world_size), 0.0));
}

fn eval_color(
    s: Sample,
    color: vec3f,
    amount: f32,
    red: Raster,
    green: Raster,
    blue: Raster,
    loads: Raster,
    world_size: vec2f,
) -> vec3f {
    let carried = vec3f(
        raster_over(red, s, world_size),
        raster_over(green, s, world_size),
        raster_over(blue, s, world_size),
    );
    return mix(color, max(carried, vec3f()), eval_mask(s, amount, loads, world_size));
}
