// The dual heightmap of Lei (2024, §3.2.1): local detail is scaled by the normalised global height.

fn eval(global: f32, local: f32, range: vec2f) -> f32 {
    return global + saturate((global - range.x) / nonzero(range.y - range.x)) * local;
}
