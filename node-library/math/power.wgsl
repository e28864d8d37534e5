fn eval(a: T, b: T) -> T {
    return sign(a) * exp2(min(b * log2(max(abs(a), T(1e-30))), T(120.0)));
}
