fn eval(value: T, low: T, high: T) -> T {
    return min(max(value, low), high);
}
