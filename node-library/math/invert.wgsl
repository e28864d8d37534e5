fn eval(value: T) -> T {
    return 1.0 - value;
}
