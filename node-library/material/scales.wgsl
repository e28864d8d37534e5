// Joins materials at three scales by colour transfer: far + (near − mean of near) (Kuenlin 2018, §10.3 to 10.6).

// Tap 0 is the material, and tap 1 its mean.
fn near_at(s: Sample, tap: i32, near_size: f32) -> Sample {
    return blurred_to(s, f32(tap) * near_size);
}

fn middle_at(s: Sample, tap: i32, middle_size: f32) -> Sample {
    return blurred_to(s, f32(tap) * middle_size);
}

fn eval(near: array<Material, 2>, middle: array<Material, 2>, far: Material) -> Material {
    var joined = near[0];
    joined.albedo = saturate(far.albedo + (middle[0].albedo - middle[1].albedo) + (near[0].albedo - near[1].albedo));
    joined.bump = far.bump + (middle[0].bump - middle[1].bump) + (near[0].bump - near[1].bump);
    joined.height = saturate(near[0].height + 0.5 * (middle[0].height - middle[1].height));
    joined.occlusion = saturate(
        far.occlusion * near[0].occlusion * middle[0].occlusion / max(near[1].occlusion * middle[1].occlusion, 0.01)
    );
    return joined;
}
