fn eval(a: T, b: T) -> T {
    return select(a - b * floor(a / select(b, T(1.0), b == T())), T(), b == T());
}
