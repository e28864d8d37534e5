fn eval(value: T) -> T {
    return abs(value);
}
