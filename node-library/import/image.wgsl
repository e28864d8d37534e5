fn eval_color(s: Sample, red: Raster, green: Raster, blue: Raster, size: vec2f, world_size: vec2f) -> vec3f {
    return max(
        vec3f(
            file_over(red, s, size, world_size),
            file_over(green, s, size, world_size),
            file_over(blue, s, size, world_size),
        ),
        vec3f(),
    );
}

fn eval_voids(s: Sample, voids: Raster, size: vec2f, world_size: vec2f) -> f32 {
    return saturate(file_over(voids, s, size, world_size));
}
