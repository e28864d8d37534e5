fn eval(top: Material) -> f32 {
    return top.height;
}
