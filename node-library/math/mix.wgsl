fn eval(a: T, b: T, amount: f32) -> T {
    return mix(a, b, amount);
}
