fn PREFIX_daylight(s: Sample) -> Daylight {
    return clear_day(PREFIX_sun(s));
}

// The radiance towards the eye.
fn PREFIX_shade(s: Sample, surface: Surface, to_eye: vec3f, light: Daylight) -> vec3f {
    return PREFIX_lighting(s, shading_under(light, s, surface, to_eye));
}
