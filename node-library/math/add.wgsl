fn eval(a: T, b: T) -> T {
    return a + b;
}
