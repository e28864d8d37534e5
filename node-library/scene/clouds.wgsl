fn eval(
    form: i32,
    base: f32,
    thickness: f32,
    density: f32,
    visibility: f32,
    color: vec3f,
    wind: f32,
    wind_from: f32,
) -> Clouds {
    let compass = direction_of(wind_from);
    return Clouds(
        density * log(20.0) / visibility,
        color,
        base,
        base + thickness,
        wind * vec2f(-compass.y, compass.x),
        f32(form),
    );
}
