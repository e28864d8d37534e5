fn eval(value: T) -> T {
    return sqrt(max(value, T()));
}
