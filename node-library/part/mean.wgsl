fn near_at(s: Sample) -> Sample {
    return blurred_to(s, 1e6);
}

fn eval(near: Material) -> Material {
    return near;
}
