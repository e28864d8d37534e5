fn eval(least: f32, by_distance: f32, by_height: f32, halvings: i32, steps: i32, reach: f32) -> Marcher {
    return Marcher(least, by_distance, by_height, f32(halvings), f32(steps), reach);
}
