fn eval(vector: T) -> T {
    return vector / max(length(vector), 1e-20);
}
