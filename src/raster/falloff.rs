//! The smooth step by which the simulations fade one effect into another.

/// Hermite interpolation from 0 at `from` to 1 at `to`, which may be the lower of the two.
#[inline]
pub fn smoothstep(from: f32, to: f32, x: f32) -> f32 {
    if from == to {
        return f32::from(x > to);
    }
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
