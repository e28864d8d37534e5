//! What a layer's curves are drawn over, worked out as the nodes of the fitted graph will with their defaults.

use super::super::place::Place;
use crate::raster::{Grid, climate};
use crate::task::{Cancelled, Task};

pub const COUNT: usize = 5;
pub const SLOPE: usize = 1;
/// As the constraint nodes are named, in the order in which they are learnt.
pub const NAMES: [&str; COUNT] = ["altitude", "slope", "sun", "rainfall", "temperature"];
/// Along the longer side, for the sun's grid and the wind's.
pub const RESOLUTIONS: [usize; 2] = [384, 256];
/// That of the Sun exposure node.
pub const USUAL_LATITUDE: f32 = 46.0;

pub struct Quantities {
    sun: Grid,
    rainfall: Grid,
}

impl Quantities {
    pub fn of(place: &Place, task: &Task) -> Result<Self, Cancelled> {
        let extent = place.extent();
        let [fine, coarse] =
            RESOLUTIONS.map(|count| {
                place.height.resized(extent.map(|metres| {
                    (metres / extent[0].max(extent[1]) * (count - 1) as f32).round().max(1.0) as usize + 1
                }))
            });
        let sun_on = |heights: &Grid| {
            climate::sun_exposure(heights, extent, place.latitude.unwrap_or(USUAL_LATITUDE), 0.7, task)
        };
        let ([energy, _], [on_the_level, _]) = (sun_on(&fine)?, sun_on(&Grid::new(2, vec![0.0; 4]))?);
        let [smooth, exposure] = climate::wind_exposure(&coarse, extent, 270.0, 300.0, task)?;
        let side = |slope: f32| 1.0 - (-slope.max(0.0) / 0.12).exp();
        Ok(Self {
            sun: energy.map(|energy| energy / on_the_level[[0, 0]].max(1e-9)),
            rainfall: smooth.zip(&exposure, |height, slope| {
                (700.0 + 0.5 * height).max(0.0) * (1.0 + 0.4 * side(slope) - 0.7 * side(-slope))
            }),
        })
    }

    pub fn at(&self, place: &Place, pixel: usize) -> [f32; COUNT] {
        let ([width, height], altitude) = (place.size(), place.height.cells()[pixel]);
        let across = [(pixel % width) as f32 / (width - 1) as f32, (pixel / width) as f32 / (height - 1) as f32];
        let [sun, rainfall] = [&self.sun, &self.rainfall]
            .map(|grid| grid.bilinear(across[0] * (grid.width() - 1) as f32, across[1] * (grid.height() - 1) as f32));
        [altitude, place.slope_at(pixel), sun, rainfall, 15.0 - 6.5e-3 * altitude + 6.0 * (sun - 1.0)]
    }
}
