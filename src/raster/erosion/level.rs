//! What the erosion solver knows on one grid of its coarse-to-fine sequence, and the state that it passes to the next.

use glam::Vec2;

use super::limits::ErosionLimits;
use crate::raster::Grid;
use crate::raster::drainage::Drainage;
use crate::raster::hash::hash_to_unit;
use crate::raster::noise::value_noise;

/// The size of a stream's bends on smooth ground, in cells, and the slope that bends it, against the graded slope.
const WANDER_CELLS: f32 = 5.0;
const WANDER_SLOPE: f32 = 0.3;
/// How far a coarser grid's valleys are shifted on the way to a finer one, in its cells.
const WARP_CELLS: f32 = 1.5;
/// The tangent of the typical slope of mountains.
const MOUNTAIN_SLOPE: f32 = 0.25;
/// The graded slope falls once the square root of the catchment area exceeds this share of the longer side.
const LARGE_RIVER: f32 = 0.15;

/// The slope at which a stream neither cuts nor fills. It falls as the stream grows.
#[derive(Clone, Copy)]
pub struct GradedSlope {
    /// The tangent for the smallest streams.
    pub steepest: f32,
    /// The catchment area in m² from which it falls, as the area to the power of -3/8.
    pub area: f32,
}

impl GradedSlope {
    /// For fans that have the tangent `fan_slope` among mountains. Gentler land gets gentler fans, in proportion.
    pub fn for_fans(fan_slope: f32, typical_slope: f32, extent: [f32; 2]) -> Self {
        Self {
            steepest: fan_slope * (typical_slope / MOUNTAIN_SLOPE).min(1.0),
            area: (LARGE_RIVER * extent[0].max(extent[1])).powi(2),
        }
    }

    #[inline]
    pub fn at(self, area: f32) -> f32 {
        let eighth_root = (1.0 + area / self.area).sqrt().sqrt().sqrt();
        self.steepest / eighth_root.powi(3)
    }
}

pub struct ErosionLevel {
    pub limits: ErosionLimits,
    /// From 0 where the rock does not wear to 1.
    pub softness: Grid,
    pub grade: GradedSlope,
    pub seed: u32,
    /// The area of each cell in m², weighted by its rain.
    runoff: Grid,
    /// Smooth noise, in metres, that is added to the ground for routing alone. It makes streams wind on smooth ground.
    wander: Grid,
}

pub struct ErosionState {
    pub heights: Grid,
    /// The depth of sediment that lies on the bedrock, in metres.
    pub sediment: Grid,
    /// The depth of bedrock that has been worn away and is still in the streams, in metres.
    pub load: Grid,
}

impl ErosionState {
    pub fn bare(heights: Grid) -> Self {
        let none = Grid::filled(heights.size(), 0.0);
        Self { heights, sediment: none.clone(), load: none }
    }
}

impl ErosionLevel {
    /// `softness` and `rain` are resampled to the size of the limits.
    pub fn new(limits: ErosionLimits, softness: &Grid, rain: &Grid, grade: GradedSlope, seed: u32) -> Self {
        let size = limits.ceiling.size();
        let amplitude = WANDER_SLOPE * grade.steepest * WANDER_CELLS * limits.spacing[0];
        let wander = value_noise(size, size.map(|count| count as f32), WANDER_CELLS, seed.wrapping_add(4));
        Self {
            softness: softness.resized(size).map(|softness| softness.clamp(0.0, 1.0)),
            runoff: rain.resized(size).map(|rain| rain.max(0.0) * limits.spacing[0] * limits.spacing[1]),
            wander: wander.map(|noise| amplitude * noise),
            limits,
            grade,
            seed,
        }
    }

    pub fn route(&self, heights: &Grid) -> Drainage {
        self.limits.drainage(&heights.zip(&self.wander, |height, wander| height + wander), self.seed)
    }

    /// The area in m² that drains through each cell, weighted by its rain.
    pub fn catchments(&self, drainage: &Drainage) -> Grid {
        Grid::new(self.runoff.width(), drainage.accumulate(self.runoff.cells().to_vec()))
    }

    /// Carries a coarser grid's state over to this one. `coarse_input` is what that grid's heights were eroded from.
    pub fn upsample(&self, coarse_input: &Grid, coarse: &ErosionState) -> ErosionState {
        let ErosionLimits { ceiling: input, spacing, .. } = &self.limits;
        let size = input.size();
        let smooth_input = coarse_input.resized(size);
        let smooth = coarse.heights.resized(size);
        let sediment = coarse.sediment.resized(size).map(|depth| depth.max(0.0));
        // Valleys follow the coarser grid's eight directions. Shifting them by a cell or so makes them wind.
        let shift = |salt| value_noise(size, size.map(|count| count as f32), 4.0, self.seed.wrapping_add(salt));
        let east = shift(1);
        let south = shift(2);
        let detail_depth = (self.grade.steepest * spacing[0]).max(f32::MIN_POSITIVE);
        let carried = Grid::from_fn(size, |x, y| {
            let cover = (smooth[[x, y]] - smooth_input[[x, y]]).abs() + 10.0 * sediment[[x, y]];
            // Where much has been cut away or buried, so has the detail that lay on it.
            let kept = 1.0 / (1.0 + cover / detail_depth);
            let warp = WARP_CELLS * (1.0 - kept);
            let warped = smooth.bilinear(x as f32 + warp * east[[x, y]], y as f32 + warp * south[[x, y]]);
            warped + kept * (input[[x, y]] - smooth_input[[x, y]])
        });
        // A perfectly smooth slope would grow perfectly parallel gullies.
        let heights = Grid::from_fn(size, |x, y| {
            let cell = y * size[0] + x;
            let slope = Vec2::from(carried.gradient(x, y, *spacing)).length();
            let roughness = 0.4 * spacing[0] * slope.min(0.7) * self.softness[cell];
            let rough = carried[cell] + roughness * (hash_to_unit(cell, self.seed.wrapping_add(3)) - 0.5);
            let highest = input[cell].max(smooth_input[cell] + sediment[cell]);
            if self.limits.is_water(cell) { input[cell] } else { rough.min(highest).max(self.limits.floor(cell)) }
        });
        ErosionState { heights, sediment, load: coarse.load.resized(size).map(|depth| depth.max(0.0)) }
    }
}
