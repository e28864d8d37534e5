// Light for a shader that has left Orogen, and has no sky of its own.

// The light at one place. Start from the output's own, and dim the sunlight where there is shadow.
struct Daylight {
    to_sun: vec3f,
    // The irradiance on a plane that faces the sun, and from the sky on level ground.
    sunlight: vec3f,
    skylight: vec3f,
    // The radiance that the picture shows as a pale grey. Styles that ignore the light use it.
    white: f32,
}

// The sun through the air of a clear day. Above the air, a white sun's irradiance is π.
fn clear_day(sun: Sun) -> Daylight {
    let rise = saturate(sun.direction.y);
    let air_mass = 1.0 / sqrt(rise * rise + 0.001);
    let sunlight = PI * sun.color * exp(-air_mass * vec3f(0.08, 0.15, 0.28)) * step(0.0, sun.direction.y);
    let skylight = sun.color * vec3f(0.2, 0.32, 0.55) * sqrt(rise + 0.01);
    return Daylight(sun.direction, sunlight, skylight, luminance(sunlight * rise + skylight) / PI);
}

fn shading_under(light: Daylight, s: Sample, surface: Surface, to_eye: vec3f) -> Shading {
    let normal = shading_normal(surface);
    let open = 0.5 + 0.5 * normal.y;
    let occlusion = surface.material.occlusion;
    // The land that hides the sky is lit too, and is most likely of the same colour as this.
    let bounce = (light.sunlight * saturate(light.to_sun.y) + light.skylight) * surface.material.albedo;
    var shading: Shading;
    shading.material = surface.material;
    shading.position = vec3f(s.position.x, surface.height, s.position.z);
    shading.normal = normal;
    shading.to_eye = to_eye;
    shading.to_sun = light.to_sun;
    // Relief too fine to cast its own shadows hides the sun as it does the sky, and a low sun more.
    shading.sunlight = light.sunlight * pow(max(occlusion, 1e-6), 1.2 - 0.8 * saturate(light.to_sun.y));
    shading.skylight = mix(bounce, light.skylight, open) * occlusion;
    shading.reflection = shading.skylight / PI;
    shading.mean_normal = normal;
    shading.mean_sunlight = shading.sunlight;
    shading.white = light.white;
    return shading;
}
