// Reads a weight at the centre of the top material's feature, so that the feature is kept or dropped whole (Ferraris
// 2014, §3.4).

// The footprint is the feature's size, so that whether it is kept does not change as the camera comes nearer.
fn weight_at(s: Sample, top: Material) -> Sample {
    // From too far to see features, their centres would only make the weight blocky.
    let centre = mix(
        s.position.xz,
        top.feature.centre,
        f32(top.feature.share > 0.0 && resolved(s, top.feature.size) > 0.0),
    );
    return moved_to(blurred_to(s, top.feature.size), vec3f(centre.x, s.position.y, centre.y));
}

fn eval(weight: f32) -> f32 {
    return weight;
}
