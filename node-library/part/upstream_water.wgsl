fn eval() -> f32 {
    return DRY;
}
