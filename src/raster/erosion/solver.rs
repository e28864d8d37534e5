//! Runs an erosion from coarse grids to fine ones, and drains its result. Hydraulic erosion, amplification and debris
//! flows all run on this, and differ in their first grid and in the steps that they take on each.

use super::level::{ErosionLevel, ErosionState, GradedSlope};
use super::limits::ErosionLimits;
use super::multigrid::level_sizes;
use crate::raster::Grid;
use crate::raster::drainage::Drainage;
use crate::task::{Cancelled, Task};

/// The cells along the longer side of the grid on which a terrain's typical slope is measured.
const SLOPE_CELLS: usize = 48;

pub struct CoarseToFine<'a> {
    pub limits: &'a ErosionLimits,
    pub softness: &'a Grid,
    pub rain: &'a Grid,
    pub extent: [f32; 2],
    pub grade: GradedSlope,
    /// Cells along the first grid's longer side.
    pub coarsest_cells: usize,
    pub seed: u32,
}

/// One grid's place in the sequence.
pub struct LevelProgress<'a> {
    /// 0 for the coarsest.
    pub index: usize,
    pub is_finest: bool,
    /// Its share of the finest grid's cells.
    share: f32,
    task: &'a Task,
}

impl LevelProgress<'_> {
    /// `done` is the share of this grid's work. The whole sequence counts for nine tenths of the task.
    pub fn report(&self, done: f32) -> Result<(), Cancelled> {
        self.task.progress("Eroding", self.share * (0.25 + 0.65 * done))
    }
}

impl CoarseToFine<'_> {
    /// Calls `solve` on each grid in turn, and returns the last.
    pub fn run(
        &self,
        task: &Task,
        solve: impl Fn(&mut ErosionState, &ErosionLevel, &LevelProgress<'_>) -> Result<(), Cancelled>,
    ) -> Result<(ErosionLevel, ErosionState), Cancelled> {
        let finest = self.limits.ceiling.size();
        let sizes = level_sizes(finest, self.coarsest_cells);
        let level_at = |size| {
            ErosionLevel::new(self.limits.resized(size, self.extent), self.softness, self.rain, self.grade, self.seed)
        };
        let mut level = level_at(sizes[0]);
        let mut state = level.upsample(&level.limits.ceiling, &ErosionState::bare(level.limits.ceiling.clone()));
        for (index, &size) in sizes.iter().enumerate() {
            if index > 0 {
                let coarser = std::mem::replace(&mut level, level_at(size));
                state = level.upsample(&coarser.limits.ceiling, &state);
            }
            let share = (size[0] * size[1]) as f32 / (finest[0] * finest[1]) as f32;
            solve(&mut state, &level, &LevelProgress { index, is_finest: size == finest, share, task })?;
        }
        Ok((level, state))
    }
}

/// Opens every closed basin, half by cutting its sill and half by filling it. No cell is cut below its `floor`.
pub fn drained(heights: &Grid, drainage: &Drainage, floor: impl Fn(usize) -> f32 + Sync) -> Grid {
    let breached = drainage.breached(heights, |_, _| 0.0);
    let mut drained = heights.with_cells(|cell| breached[cell].midpoint(heights[cell]).max(floor(cell)));
    drainage.fill(&mut drained, |_, _| 0.0);
    drained
}

/// The mean tangent of the slope of a terrain's large forms. It is weighted by itself, so that plains and seas around
/// the hills do not count.
pub fn typical_slope(heights: &Grid, extent: [f32; 2]) -> f32 {
    let coarse = heights.resized(level_sizes(heights.size(), SLOPE_CELLS)[0]);
    let slopes = coarse.slopes(coarse.spacing(extent));
    slopes.map(|slope| slope * slope).mean() / slopes.mean().max(f32::MIN_POSITIVE)
}

/// The cells along the longer side of a grid whose cells are `cell` metres wide.
pub fn cells_across(extent: [f32; 2], cell: f32) -> usize {
    (extent[0].max(extent[1]) / cell).clamp(4.0, 65_536.0) as usize
}
