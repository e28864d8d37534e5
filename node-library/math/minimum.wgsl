fn eval(a: T, b: T, smoothness: f32) -> T {
    let overlap = max(smoothness - abs(a - b), T());
    return min(a, b) - overlap * overlap / max(4.0 * smoothness, 1e-20);
}
