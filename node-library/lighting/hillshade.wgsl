// Cartographic hillshading, lit from 45° up, with antialiased contour lines. Every fifth line is an index contour.

// `rise` is the change in height across the footprint.
fn on_contour(height: f32, interval: f32, rise: f32, width: f32) -> f32 {
    let away = abs(height / interval - round(height / interval)) * interval;
    return on_line(away / rise, 0.5 * width, 1.0) * (1.0 - smoothstep(0.1, 0.35, rise / interval));
}

fn eval(
    s: Sample,
    shading: Shading,
    azimuth: f32,
    exaggeration: f32,
    paper: vec3f,
    tint: f32,
    interval: f32,
    width: f32,
    ink: vec3f,
) -> vec3f {
    let compass = direction_of(azimuth);
    let normal = normalize(shading.normal * vec3f(exaggeration, 1.0, exaggeration) + vec3f(0.0, 1e-6, 0.0));
    let relief = 0.2 + 0.8 * saturate(dot(normal, normalize(vec3f(compass.y, 1.0, -compass.x))));

    let rise = max(s.footprint * length(shading.normal.xz) / max(dot(shading.normal, shading.to_eye), 0.2), 1e-9);
    let height = shading.position.y;
    let lines = max(
        0.75 * on_contour(height, interval, rise, width),
        on_contour(height, 5.0 * interval, rise, 1.6 * width),
    );
    // Level ground at exactly a contour's height must not be filled with ink.
    let inked = lines * smoothstep(0.001, 0.004, length(shading.normal.xz));
    return mix(mix(paper, 3.0 * shading.material.albedo, tint), ink, inked) * relief * relief * 2.0 * shading.white;
}
