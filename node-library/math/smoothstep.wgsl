fn eval(value: T, low: f32, high: f32) -> T {
    let t = saturate((value - low) / nonzero(high - low));
    return t * t * (3.0 - 2.0 * t);
}
