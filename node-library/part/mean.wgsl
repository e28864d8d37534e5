// A material's mean, found by evaluating it with a very large footprint.

fn near_at(s: Sample) -> Sample {
    return blurred_to(s, 1e6);
}

fn eval(near: Material) -> Material {
    return near;
}
