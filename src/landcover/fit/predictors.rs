//! Computes the five predictors that a layer's curves are drawn over. The formulas and constants are those of the
//! climate nodes in the fitted project, with their defaults, and must be kept in step with them.

use crate::landcover::study_area::StudyArea;
use crate::raster::{Grid, climate};
use crate::task::{Cancelled, Task};

pub const COUNT: usize = 5;
pub const SLOPE: usize = 1;
/// The names of the predictors' constraint nodes, in the order in which they are fitted.
pub const NAMES: [&str; COUNT] = ["altitude", "slope", "sun", "rainfall", "temperature"];
/// The samples along the longer side of the sun exposure's grid, and of the wind's.
pub const SUN_RESOLUTION: usize = 384;
const WIND_RESOLUTION: usize = 256;
/// The Sun exposure node's default.
pub const DEFAULT_LATITUDE: f32 = 46.0;

pub struct PredictorGrids {
    sun: Grid,
    rainfall: Grid,
}

impl PredictorGrids {
    pub fn new(area: &StudyArea, task: &Task) -> Result<Self, Cancelled> {
        let extent = area.extent();
        let [fine, coarse] =
            [SUN_RESOLUTION, WIND_RESOLUTION].map(|count| {
                area.height.resized(extent.map(|metres| {
                    (metres / extent[0].max(extent[1]) * (count - 1) as f32).round().max(1.0) as usize + 1
                }))
            });
        let sun_on = |heights: &Grid| {
            climate::sun_exposure(heights, extent, area.latitude.unwrap_or(DEFAULT_LATITUDE), 0.7, task)
        };
        let [energy, _] = sun_on(&fine)?;
        let [on_the_level, _] = sun_on(&Grid::new(2, vec![0.0; 4]))?;
        let [smooth, exposure] = climate::wind_exposure(&coarse, extent, 270.0, 300.0, task)?;
        let saturation = |slope: f32| 1.0 - (-slope.max(0.0) / 0.12).exp();
        Ok(Self {
            sun: energy.map(|energy| energy / on_the_level[[0, 0]].max(1e-9)),
            rainfall: smooth.zip(&exposure, |height, slope| {
                (700.0 + 0.5 * height).max(0.0) * (1.0 + 0.4 * saturation(slope) - 0.7 * saturation(-slope))
            }),
        })
    }

    pub fn at(&self, area: &StudyArea, pixel: usize) -> [f32; COUNT] {
        let [width, height] = area.size();
        let altitude = area.height.cells()[pixel];
        let across = [(pixel % width) as f32 / (width - 1) as f32, (pixel / width) as f32 / (height - 1) as f32];
        let [sun, rainfall] = [&self.sun, &self.rainfall]
            .map(|grid| grid.bilinear(across[0] * (grid.width() - 1) as f32, across[1] * (grid.height() - 1) as f32));
        [altitude, area.slope_at(pixel), sun, rainfall, 15.0 - 6.5e-3 * altitude + 6.0 * (sun - 1.0)]
    }
}
