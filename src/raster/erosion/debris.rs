//! Debris flows (after Jain et al. 2024): couloirs cut into steep faces, and cones of scree below them.
//!
//! A debris flow scours only ground that is steeper than the angle at which it stops, so this is stream power with that
//! angle as its graded slope. All that is scoured is laid at the mouths of the couloirs.

use super::budget::{ErosionFields, ErosionMaps};
use super::level::{ErosionLevel, ErosionState, GradedSlope};
use super::limits::ErosionLimits;
use super::sediment::Deposition;
use super::solver::{CoarseToFine, LevelProgress, cells_across};
use super::stream_power::StreamPower;
use crate::raster::blur;
use crate::raster::falloff::smoothstep;
use crate::task::{Cancelled, Task};

/// The first grid's cells from one couloir to the next.
const CELLS_PER_COULOIR: f32 = 6.0;
/// The steps on the first grids, and their erodibility. Any finer one is as the last.
const SCHEDULE: [(usize, f32); 3] = [(10, 0.09), (5, 0.05), (3, 0.02)];
/// The scree is laid in this many parts, so that each cone's apex climbs its couloir as the cone grows.
const DEPOSITIONS: usize = 5;
/// The tangent of the steepest slope of a couloir's walls.
const WALL_SLOPE: f32 = 2.5;

pub struct DebrisFlows {
    /// From one couloir to the next, in metres.
    pub size: f32,
    pub strength: f32,
    /// The tangent of the angle at which scree lies.
    pub repose: f32,
    pub sea_level: f32,
    pub seed: u32,
}

impl DebrisFlows {
    pub fn erode(&self, fields: &ErosionFields<'_>, task: &Task) -> Result<ErosionMaps, Cancelled> {
        let &ErosionFields { heights, mask, rain, extent, .. } = fields;
        task.progress("Eroding", 0.0)?;
        let spacing = heights.spacing(extent);
        let limits = ErosionLimits::new(heights, spacing, self.sea_level);
        let slopes =
            blur(&limits.ceiling.slopes(spacing), spacing.map(|spacing| 0.1 * self.size / spacing), &task.quiet())?;
        let softness = fields
            .softness()
            .zip(&slopes, |soft, slope| soft * smoothstep(0.8 * self.repose, 1.15 * self.repose, slope));
        let sequence = CoarseToFine {
            limits: &limits,
            softness: &softness,
            rain,
            extent,
            grade: GradedSlope { steepest: self.repose, area: (4.0 * self.size).powi(2) },
            coarsest_cells: cells_across(extent, self.size / CELLS_PER_COULOIR),
            seed: self.seed,
        };
        let (level, mut state) = sequence.run(task, |state, level, progress| self.scour(state, level, progress))?;

        for done in 0..DEPOSITIONS {
            let report = || task.progress("Laying scree", 0.9 + 0.1 * done as f32 / DEPOSITIONS as f32);
            Deposition {
                released: 1.0 / (DEPOSITIONS - done) as f32,
                bed_load: 1.0,
                least_volume: (0.14 * self.size).powi(3),
            }
            .lay(&mut state, &level, report)?;
        }
        let eroded = heights.with_cells(|cell| if limits.is_water(cell) { heights[cell] } else { state.heights[cell] });
        let weights = mask.map(|mask| mask.clamp(0.0, 1.0) * (5.0 * self.strength).min(1.0));
        Ok(ErosionMaps::balanced(heights, &eroded, &state.sediment, &weights))
    }

    fn scour(
        &self,
        state: &mut ErosionState,
        level: &ErosionLevel,
        progress: &LevelProgress<'_>,
    ) -> Result<(), Cancelled> {
        let (steps, erodibility) = SCHEDULE[progress.index.min(SCHEDULE.len() - 1)];
        let solver = StreamPower {
            erodibility: erodibility * self.strength,
            grade_share: 0.85,
            breach_share: 0.0,
            uplift_share: 0.7,
            edge_follows: true,
            hillslope_rate: 0.3 * self.strength.min(1.0),
            gully_size: 0.5 * self.size,
            max_slope: WALL_SLOPE,
        };
        for step in 0..steps {
            progress.report(step as f32 / steps as f32)?;
            solver.step(state, level);
        }
        Ok(())
    }
}
