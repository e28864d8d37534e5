//! Lays out the crest of a ridge, or the floor of a valley, along a drawn line.

use super::grade::smoothed;
use super::path::{interpolated, line_noise};
use super::{Curve, Ground, Line, PathPoint};
use crate::raster::falloff::smoothstep;

pub struct Crest {
    pub width: f32,
    /// How far it lies above the ground if no point has a height. It is negative for a valley.
    pub relief: f32,
    /// How far it strays between the drawn points, which it always passes through.
    pub wander: f32,
    pub seed: u32,
}

impl Crest {
    pub fn lay(&self, points: &[PathPoint], ground: &Ground<'_>) -> Line {
        let mut curve = Curve::through(points, false, self.width / 30.0);
        let along = curve.along();
        let half_widths = curve.half_widths(points, self.width);
        let heights = Vec::from_iter(curve.places.iter().map(|&place| ground.height_at(place)));
        let pins = curve.pins(points);
        let mut levels = if pins.is_empty() {
            smoothed(&heights, &along, self.width).iter().map(|height| height + self.relief).collect()
        } else {
            interpolated(&along, &pins, |t| t)
        };
        let rights = Vec::from_iter((0..along.len()).map(|index| curve.right_at(index)));
        let free_of = |index: usize, knots: &mut dyn Iterator<Item = usize>| {
            let nearest = knots.map(|knot| (along[index] - along[knot]).abs()).fold(f32::MAX, f32::min);
            smoothstep(0.0, 0.25 * self.width, nearest)
        };
        for index in 0..along.len() {
            let noise = |salt: u32| {
                let octave = |frequency: f32, octave: u32| {
                    let seed = self.seed.wrapping_mul(8) ^ (salt + octave);
                    line_noise(frequency * along[index] / self.width, seed) / frequency
                };
                octave(2.0, 0) + octave(4.7, 1) + octave(11.0, 2)
            };
            let aside = 0.25 * self.width * noise(0) * free_of(index, &mut curve.knots.iter().copied());
            curve.places[index] += rights[index] * self.wander * aside;
            // A ridge has cols between its tops. A valley's floor is left even, so that it drains.
            let cols = (0.3 + 0.6 * noise(4)).max(0.0) * free_of(index, &mut pins.iter().map(|&(pin, _)| pin));
            let rise = if self.relief > 0.0 { (levels[index] - heights[index]).max(0.0) } else { 0.0 };
            levels[index] -= 0.6 * self.wander.min(1.0) * cols * rise;
        }
        Line::without_depth(curve, &levels, &half_widths, &heights, None)
    }
}
