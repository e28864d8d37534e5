// Mesas and plateaus: a tiered escarpment profile along a contour of fBm.

struct Landform {
    height: f32,
    mask: f32,
}

fn eval(
    s: Sample,
    size: f32,
    height: f32,
    cover: f32,
    wall: f32,
    tiers: i32,
    cliff: f32,
    roughness: f32,
    seed: i32,
) -> Landform {
    // The noise rises by about 4 over its wavelength, which turns it into a distance from the foot. Debris is
    // smoother than the rim that it fell from.
    let ragged = rugged(s, size, 0.36 + 0.22 * roughness, 0.0, seed);
    let even = rugged(blurred_to(s, 0.2 * wall), size, 0.36 + 0.22 * roughness, 0.0, seed);
    let places = 0.25 * size * (vec2f(even, ragged) + 1.7 * (cover - 0.5)) / wall + 0.7;
    let inland = mix(places.x, places.y, smoothstep(0.0, 0.5, places.x));
    let rise = scarps(inland, tiers, cliff, 2.0 * s.footprint / wall);
    return Landform(height * (rise + 0.03 * places.y / sqrt(1.0 + 0.2 * places.y * places.y)), rise);
}
