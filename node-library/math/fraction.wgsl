fn eval(value: T) -> T {
    return fract(value);
}
