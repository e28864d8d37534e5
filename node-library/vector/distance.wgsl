fn eval(a: T, b: T) -> f32 {
    return distance(a, b);
}
