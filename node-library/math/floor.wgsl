fn eval(value: T) -> T {
    return floor(value);
}
