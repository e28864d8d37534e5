// Temperature from a constant lapse rate, and from the sun exposure relative to level ground.

fn eval(height: f32, sea_level: f32, lapse_rate: f32, sun: f32, sun_warmth: f32) -> f32 {
    return sea_level - lapse_rate * height / 1000.0 + sun_warmth * (sun - 1.0);
}
