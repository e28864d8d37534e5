// The height that the water's waves reach, which grows with the square of the wind's speed.

fn eval(water: Water) -> f32 {
    return water.level + 0.3 + 0.021 * water.wind * water.wind * water.waves;
}
