//! Smooth value noise over a whole grid, which the simulations use to break up what would be too regular.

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
