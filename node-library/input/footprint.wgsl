fn eval(s: Sample) -> f32 {
    return s.footprint;
}
