fn eval(vector: T) -> f32 {
    return length(vector);
}
