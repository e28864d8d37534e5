//! Multi-scale amplification (after Schott et al. 2024): invents the ground that a coarse heightmap is too coarse to
//! show.
//!
//! Slopes are roughened by noise, and then eroded on ever finer grids, from one that is a few cells to the largest new
//! gully. What that lowers on average is added back, so the input's own ridges, valleys and rivers stay where they are.

use super::budget::{ErosionFields, ErosionMaps, flow_map};
use super::level::{ErosionLevel, ErosionState, GradedSlope};
use super::limits::ErosionLimits;
use super::sediment::Deposition;
use super::solver::{CoarseToFine, LevelProgress, cells_across, drained, typical_slope};
use super::stream_power::StreamPower;
use crate::raster::falloff::smoothstep;
use crate::raster::noise::value_noise;
use crate::raster::{Grid, blur};
use crate::task::{Cancelled, Task};

/// The first grid's cells from one of the largest gullies to the next.
const CELLS_PER_GULLY: f32 = 5.0;
/// The steps on the first grids, and their erodibility. Any finer one is as the last. Soil smooths the smallest rills
/// away on real hillsides, so the fine grids cut far less than the coarse ones.
const SCHEDULE: [(usize, f32); 4] = [(8, 0.16), (7, 0.13), (6, 0.07), (5, 0.04)];
/// The tangent of the slope of the small fans below the gullies.
const FAN_SLOPE: f32 = 0.12;

pub struct Amplification {
    /// From one of the largest new gullies to the next, in metres.
    pub size: f32,
    pub strength: f32,
    pub roughness: f32,
    /// The tangent of the steepest slope that soft rock holds.
    pub max_slope: f32,
    pub sea_level: f32,
    /// The least depth, in metres, of the closed basins that are kept.
    pub kept_basin_depth: Option<f32>,
    /// Whether the grid is part of a larger land, which it must still join along its edge.
    pub is_region: bool,
    pub seed: u32,
}

impl Amplification {
    /// Gives the maps, and the flow over the result. Ridges may rise here, so `wear` is the depth of the new gullies
    /// below the input, and `deposit` is only the sediment.
    pub fn amplify(&self, fields: &ErosionFields<'_>, task: &Task) -> Result<(ErosionMaps, Grid), Cancelled> {
        let &ErosionFields { heights, mask, rain, extent, .. } = fields;
        task.progress("Eroding", 0.0)?;
        let spacing = heights.spacing(extent);
        let typical_slope = typical_slope(heights, extent);
        let mut limits = ErosionLimits::new(&self.roughened(heights, extent), spacing, self.sea_level);
        if let Some(depth) = self.kept_basin_depth {
            limits.keep_basins(depth, typical_slope);
        }
        if self.is_region {
            limits.hold_edge(0.5 * typical_slope);
        }
        let sequence = CoarseToFine {
            limits: &limits,
            softness: &fields.softness(),
            rain,
            extent,
            grade: GradedSlope {
                area: (2.0 * self.size).powi(2),
                ..GradedSlope::for_fans(FAN_SLOPE, typical_slope, extent)
            },
            coarsest_cells: cells_across(extent, self.size / CELLS_PER_GULLY),
            seed: self.seed,
        };
        let (_, state) = sequence.run(task, |state, level, progress| self.solve_level(state, level, progress))?;

        task.progress("Draining", 0.9)?;
        let lowered = limits.ceiling.zip(&state.heights, |before, after| before - after);
        let broad = blur(&lowered, spacing.map(|spacing| 0.35 * self.size / spacing), &task.quiet())?;
        let restored =
            heights.with_cells(|cell| state.heights[cell] + if limits.is_water(cell) { 0.0 } else { broad[cell] });
        let drainage = limits.drainage(&restored, self.seed);
        let drained = drained(&restored, &drainage, |cell| limits.floor(cell));
        let flow = flow_map(&drained, &drainage, rain, extent, 0.1 * self.size);
        let weights = mask.with_cells(|cell| {
            f32::from(!limits.is_water(cell)) * mask[cell].clamp(0.0, 1.0) * (5.0 * self.strength).min(1.0)
        });
        let height = heights.with_cells(|cell| heights[cell] + weights[cell] * (drained[cell] - heights[cell]));
        let wear = heights.zip(&height, |before, after| (before - after).max(0.0));
        let deposit = state.sediment.zip(&weights, |depth, weight| depth * weight);
        Ok((ErosionMaps { height, wear, deposit }, flow))
    }

    /// Adds octaves of noise from the gullies' size down, whose slopes are a share of the ground's own.
    fn roughened(&self, heights: &Grid, extent: [f32; 2]) -> Grid {
        let spacing = heights.spacing(extent);
        let slopes = heights.slopes(spacing);
        let octaves = std::iter::successors(Some(0.5 * self.size), |apart| Some(0.5 * apart));
        let noise = (0..).zip(octaves.take_while(|&apart| apart > 2.0 * spacing[0])).fold(
            Grid::filled(heights.size(), 0.0),
            |sum, (octave, apart)| {
                let noise = value_noise(heights.size(), extent, apart, self.seed.wrapping_add(50 + octave));
                sum.zip(&noise, |sum, noise| sum + apart * (apart / self.size).powf(0.4) * noise)
            },
        );
        heights.with_cells(|cell| {
            let inland = smoothstep(0.0, 0.1 * self.size, heights[cell] - self.sea_level);
            heights[cell] + 0.5 * self.roughness * slopes[cell].min(1.0) * inland * noise[cell]
        })
    }

    fn solve_level(
        &self,
        state: &mut ErosionState,
        level: &ErosionLevel,
        progress: &LevelProgress<'_>,
    ) -> Result<(), Cancelled> {
        let (steps, erodibility) = SCHEDULE[progress.index.min(SCHEDULE.len() - 1)];
        let solver = StreamPower {
            erodibility: erodibility * self.strength,
            grade_share: 0.5,
            breach_share: 0.5,
            uplift_share: 1.0,
            edge_follows: true,
            hillslope_rate: self.strength.min(1.0),
            gully_size: 0.25 * self.size,
            max_slope: self.max_slope,
        };
        for step in 0..steps {
            let report = || progress.report(step as f32 / steps as f32);
            report()?;
            solver.step(state, level);
            if step + 2 == steps {
                Deposition { released: 1.0, bed_load: 0.15, least_volume: 0.0 }.lay(state, level, report)?;
            }
        }
        Ok(())
    }
}
