fn eval(value: T) -> T {
    return sin(2.0 * PI * fract(value / 360.0));
}
