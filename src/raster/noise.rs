//! Smooth value noise over a whole grid or at one place, which the simulations use to break up what would be too
//! regular.

use glam::{IVec2, Vec2};

use super::Grid;
use super::hash::hash_to_unit;

/// Noise from about -1 to 1, with random values at knots that are `apart` metres from each other. The knots depend only
/// on the extent, so any two resolutions get the same noise. Where they would be closer than the cells, it is white.
pub fn value_noise(size: [usize; 2], extent: [f32; 2], apart: f32, seed: u32) -> Grid {
    let knots = [0, 1].map(|axis| ((extent[axis] / apart).round() as usize).saturating_add(2).min(size[axis]));
    Grid::from_fn(knots, |x, y| 2.0 * hash_to_unit(y * knots[0] + x, seed) - 1.0).resized(size)
}

/// Octaves of [`value_noise`], each half the size and half the strength of the last.
pub fn fractal_noise(size: [usize; 2], extent: [f32; 2], apart: f32, octaves: u32, seed: u32) -> Grid {
    (0..octaves).fold(Grid::filled(size, 0.0), |sum, octave| {
        let scale = 0.5f32.powi(octave as i32);
        let noise = value_noise(size, extent, apart * scale, seed.wrapping_add(101 * octave));
        sum.zip(&noise, |sum, noise| sum + 0.7 * scale * noise)
    })
}

/// Noise from -1 to 1, with a knot at each pair of whole numbers.
pub fn noise_at(place: Vec2, seed: u32) -> f32 {
    let knot = |offset: IVec2| {
        let at = place.floor().as_ivec2().wrapping_add(offset).as_uvec2();
        2.0 * hash_to_unit(at.x.wrapping_add(at.y.wrapping_mul(0x0001_9e37)) as usize, seed) - 1.0
    };
    let share = (place - place.floor()).map(|t| t * t * (3.0 - 2.0 * t));
    let row = |south: IVec2| knot(south) + (knot(south + IVec2::X) - knot(south)) * share.x;
    row(IVec2::ZERO) + (row(IVec2::Y) - row(IVec2::ZERO)) * share.y
}
