fn eval(value: f32) -> f32 {
    return value;
}
