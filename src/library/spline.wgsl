// Reading grids of B-spline coefficients, in the same way in every host.

fn b_spline_weights(t: f32) -> vec4f {
    let u = 1.0 - t;
    return vec4f(u * u * u, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + u * u * (3.0 * u - 6.0), t * t * t) / 6.0;
}

struct LevelPair {
    finer: i32,
    coarse_share: f32,
}

// Close to a whole level only that one is read, which halves the work and keeps a raster's own cells exact.
fn levels_around(level: f32) -> LevelPair {
    let finer = floor(level + 0.3);
    return LevelPair(i32(finer), saturate((level - finer - 0.3) / 0.4));
}
