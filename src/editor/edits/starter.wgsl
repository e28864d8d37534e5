// Each parameter of `eval` is an input of the node, and what it returns is the output.
// `s.position` is the place in metres, and `s.footprint` the size of the pixel that asks.
fn eval(s: Sample, height: f32, amplitude: f32, wavelength: f32) -> f32 {
    let rings = cos(2.0 * PI * length(s.position.xz) / wavelength);
    // Detail finer than the footprint must fade, or it will shimmer.
    return height + amplitude * rings * resolved(s, wavelength);
}
