fn eval(value: T) -> T {
    return cos(2.0 * PI * fract(value / 360.0));
}
