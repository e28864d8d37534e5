//! Hydraulic erosion: valleys cut by stream power on ever finer grids, with their sediment laid below them.
//!
//! It only moves ground downhill. Bedrock never ends above the input, and sediment comes from what was worn upstream.

use super::budget::{ErosionFields, ErosionMaps, flow_map};
use super::deltas::Deltas;
use super::level::{ErosionLevel, ErosionState, GradedSlope};
use super::limits::ErosionLimits;
use super::sediment::Deposition;
use super::solver::{CoarseToFine, LevelProgress, drained, typical_slope};
use super::stream_power::StreamPower;
use crate::raster::Grid;
use crate::task::{Cancelled, Task};

/// Cells along the first grid's longer side.
const COARSEST_CELLS: usize = 48;
/// Below this strength, the result at this strength is faded out. Any weaker erosion could not drain the land.
const MIN_SOLVED_STRENGTH: f32 = 0.3;
/// The share of the worn rock that settles from running water, for each unit of a small `deposition`.
const BED_LOAD: f32 = 0.2;
/// The share of the bed load that reaches the sea and is not carried off by waves.
const DELTA_LOAD: f32 = 0.4;
/// When summits are held, against the typical slope: how steep flanks may be, and how fast wear grows from a summit.
const SUMMIT_FLANKS: f32 = 1.9;
const SUMMIT_WEAR: f32 = 1.5;

/// How the solver runs on one grid.
struct LevelSchedule {
    steps: usize,
    erodibility: f32,
    breach_share: f32,
}

/// From the coarsest grid on; any finer one is as the last. The coarse grids cut gently, to keep the large shape, and
/// open closed basins slowly, so that sediment has time to floor them.
const SCHEDULE: [LevelSchedule; 6] = [
    LevelSchedule { steps: 11, erodibility: 0.1, breach_share: 0.3 },
    LevelSchedule { steps: 10, erodibility: 0.12, breach_share: 0.5 },
    LevelSchedule { steps: 9, erodibility: 0.15, breach_share: 0.7 },
    LevelSchedule { steps: 7, erodibility: 0.13, breach_share: 0.7 },
    LevelSchedule { steps: 5, erodibility: 0.1, breach_share: 0.7 },
    LevelSchedule { steps: 4, erodibility: 0.1, breach_share: 0.7 },
];

pub struct HydraulicErosion {
    pub strength: f32,
    /// In metres: the length of slope over which water gathers before it cuts a gully.
    pub gully_size: f32,
    /// The tangent of the steepest slope that soft rock holds.
    pub max_slope: f32,
    pub deposition: f32,
    /// The tangent of the slope of the fans.
    pub fan_slope: f32,
    pub sea_level: f32,
    pub holds_summits: bool,
    /// The least depth, in metres, of the closed basins that are kept.
    pub kept_basin_depth: Option<f32>,
    /// Whether the grid is part of a larger land, which it must still join along its edge.
    pub is_region: bool,
    pub seed: u32,
}

impl HydraulicErosion {
    /// Gives the maps, and the flow over the result.
    pub fn erode(&self, fields: &ErosionFields<'_>, task: &Task) -> Result<(ErosionMaps, Grid), Cancelled> {
        let &ErosionFields { heights, mask, rain, extent, .. } = fields;
        task.progress("Eroding", 0.0)?;
        let typical_slope = typical_slope(&heights.map(|height| height.max(self.sea_level)), extent);
        let limits = &self.limits(heights, extent, typical_slope);
        // Summits can stand only on flanks that are as steep as the input's.
        let max_slope =
            if self.holds_summits { self.max_slope.max(SUMMIT_FLANKS * typical_slope) } else { self.max_slope };
        let sequence = CoarseToFine {
            limits,
            softness: &fields.softness(),
            rain,
            extent,
            grade: GradedSlope::for_fans(self.fan_slope, typical_slope, extent),
            coarsest_cells: COARSEST_CELLS,
            seed: self.seed,
        };
        let (_, mut state) =
            sequence.run(task, |state, level, progress| self.solve_level(state, level, progress, max_slope))?;

        task.progress("Draining", 0.9)?;
        let drainage = limits.drainage(&state.heights, self.seed);
        let drained = drained(&state.heights, &drainage, |cell| limits.floor(cell));

        task.progress("Building deltas", 0.96)?;
        let mut eroded = drained.with_cells(|cell| if limits.is_water(cell) { heights[cell] } else { drained[cell] });
        let cell_area = limits.spacing[0] * limits.spacing[1];
        let exported =
            heights.zip(&eroded, |before, after| DELTA_LOAD * self.bed_load() * (before - after) * cell_area);
        let loads = &drainage.accumulate(exported.cells().to_vec());
        Deltas { drainage: &drainage, loads, sea_level: self.sea_level, extent, seed: self.seed }.build(&mut eroded);

        state.sediment = eroded.with_cells(|cell| {
            if limits.is_water(cell) { 0.0 } else { state.sediment[cell] + eroded[cell] - state.heights[cell] }
        });
        let fade = (self.strength / MIN_SOLVED_STRENGTH).min(1.0);
        let weights = mask.map(|mask| fade * mask.clamp(0.0, 1.0));
        let maps = ErosionMaps::balanced(heights, &eroded, &state.sediment, &weights);
        // The streams of a faded erosion are not the solver's.
        let flow = if fade < 1.0 {
            flow_map(&maps.height, &limits.drainage(&maps.height, self.seed), rain, extent, self.gully_size)
        } else {
            flow_map(&drained, &drainage, rain, extent, self.gully_size)
        };
        Ok((maps, flow))
    }

    fn bed_load(&self) -> f32 {
        1.0 - (-BED_LOAD * self.deposition).exp()
    }

    fn limits(&self, heights: &Grid, extent: [f32; 2], typical_slope: f32) -> ErosionLimits {
        let mut limits = ErosionLimits::new(heights, heights.spacing(extent), self.sea_level);
        if let Some(depth) = self.kept_basin_depth {
            limits.keep_basins(depth, self.max_slope.min(typical_slope));
        }
        if self.holds_summits {
            limits.hold_summits(SUMMIT_WEAR * typical_slope);
        }
        if self.is_region {
            limits.hold_edge(0.5 * typical_slope);
        }
        limits
    }

    fn solve_level(
        &self,
        state: &mut ErosionState,
        level: &ErosionLevel,
        progress: &LevelProgress<'_>,
        max_slope: f32,
    ) -> Result<(), Cancelled> {
        let &LevelProgress { index, is_finest, .. } = progress;
        let LevelSchedule { steps, erodibility, breach_share } = SCHEDULE[index.min(SCHEDULE.len() - 1)];
        let strength = self.strength.max(MIN_SOLVED_STRENGTH);
        for step in 0..steps {
            let report = || progress.report(step as f32 / steps as f32);
            report()?;
            let steps_left = steps - step - 1;
            let solver = StreamPower {
                erodibility: erodibility * strength,
                // The very last step scores the fans with shallow washes.
                grade_share: if is_finest && steps_left == 0 { 0.1 } else { 0.5 },
                breach_share,
                uplift_share: 1.0,
                edge_follows: index > 0 || is_finest,
                hillslope_rate: strength.min(1.0),
                gully_size: self.gully_size,
                max_slope,
            };
            solver.step(state, level);
            // One step always follows, in which the streams cut through the fans that dam them.
            if steps_left == 1 || (index < 3 && steps_left % 4 == 1) || index == 0 {
                let released = if is_finest && steps_left == 1 { 1.0 } else { 0.5 };
                Deposition { released, bed_load: self.bed_load(), least_volume: 0.0 }.lay(state, level, report)?;
            }
        }
        Ok(())
    }
}
