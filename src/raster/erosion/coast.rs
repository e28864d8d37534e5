//! Coastal erosion: cliffs and wave-cut platforms where the shore is exposed, and beaches in its bays.
//!
//! Exposure is the fetch, the run of open water from which waves can arrive, averaged over directions around that of
//! the swell. An exposed shore retreats in proportion. Sand takes the smoothed outline of the new shore, so it fills
//! bays as crescents and leaves headlands bare.

use glam::Vec2;

use super::budget::ErosionFields;
use super::multigrid::level_sizes;
use crate::raster::distance_transform::nearest_seeds;
use crate::raster::falloff::smoothstep;
use crate::raster::noise::fractal_noise;
use crate::raster::{Grid, blur, signed_distance};
use crate::task::{Cancelled, Task};

/// The fetch is measured on a grid of this many cells along the longer side, in this many directions.
const FETCH_CELLS: usize = 192;
const FETCH_DIRECTIONS: usize = 32;
/// Waves are fully grown after this share of the longer side, or on any water that runs off the edge.
const FULL_FETCH: f32 = 0.3;
/// The weight of waves from any direction, against those of the swell.
const WIND_WAVES: f32 = 0.08;
/// The tangents of the slopes of a wave-cut platform and of a beach.
const PLATFORM_SLOPE: f32 = 0.04;
const BEACH_SLOPE: f32 = 0.05;

pub struct Coast {
    pub sea_level: f32,
    /// The unit direction, east and south, from which the swell comes.
    pub swell: Vec2,
    /// How far a fully exposed shore of soft rock retreats, in metres.
    pub retreat: f32,
    /// The tangent of the cliffs' slope.
    pub cliff_slope: f32,
    /// Of the dry sand, in metres.
    pub beach_width: f32,
    pub seed: u32,
}

pub struct CoastMaps {
    pub height: Grid,
    /// Masks, from 0 to 1.
    pub cliff: Grid,
    pub beach: Grid,
    pub exposure: Grid,
}

impl Coast {
    pub fn erode(&self, fields: &ErosionFields<'_>, task: &Task) -> Result<CoastMaps, Cancelled> {
        let &ErosionFields { heights, mask, extent, .. } = fields;
        task.progress("Measuring the fetch", 0.0)?;
        let Some(exposure) = self.exposure(heights, extent, task)? else {
            let none = Grid::filled(heights.size(), 0.0);
            return Ok(CoastMaps { height: heights.clone(), cliff: none.clone(), beach: none.clone(), exposure: none });
        };

        task.progress("Cutting cliffs", 0.3)?;
        let spacing = heights.spacing(extent);
        let seaward = signed_distance(heights, extent, self.sea_level);
        let weakness = fractal_noise(heights.size(), extent, 1.5 * self.retreat, 5, self.seed);
        let softness = fields.softness();
        let retreats = heights.with_cells(|cell| {
            self.retreat
                * softness[cell]
                * smoothstep(0.12, 0.65, exposure[cell])
                * (1.0 + 0.9 * weakness[cell]).max(0.0)
        });
        let rock = heights.with_cells(|cell| {
            let inland = -seaward[cell] - retreats[cell];
            let slope = if inland > 0.0 { self.cliff_slope } else { PLATFORM_SLOPE };
            let depth = (heights[cell] - self.sea_level - slope * inland).max(0.0);
            // The platform ends where the old bed falls below it, and no shore is cut that does not retreat.
            let share = smoothstep(0.0, spacing[0], retreats[cell]) * smoothstep(self.retreat, 0.0, seaward[cell]);
            heights[cell] - share * depth
        });
        let slopes = rock.slopes(spacing);
        let cut = blur(&heights.zip(&rock, |before, after| f32::from(before - after > 0.1)), [1.0; 2], &task.quiet())?;
        let cliff = slopes.zip(&cut, |slope, cut| {
            smoothstep(0.2 * self.cliff_slope, 0.5 * self.cliff_slope, slope) * smoothstep(0.0, 0.3, cut)
        });

        task.progress("Laying beaches", 0.6)?;
        let [sand, beach] = self.beaches(&rock, &exposure, mask, extent, task)?;
        Ok(CoastMaps { height: rock.zip(&sand, |rock, sand| rock + sand), cliff, beach, exposure })
    }

    /// The depth of sand, and its mask.
    fn beaches(
        &self,
        rock: &Grid,
        exposure: &Grid,
        mask: &Grid,
        extent: [f32; 2],
        task: &Task,
    ) -> Result<[Grid; 2], Cancelled> {
        let width = self.beach_width;
        if width < 1e-6 {
            return Ok([0.0; 2].map(|none| Grid::filled(rock.size(), none)));
        }
        let blurred =
            |grid: &Grid, metres: f32| blur(grid, rock.spacing(extent).map(|spacing| metres / spacing), &task.quiet());
        let seaward = signed_distance(rock, extent, self.sea_level);
        let outline = blurred(&seaward, 2.0 * width)?;
        // Blurring moves the outline seawards in a bay, and inland on a headland.
        let embayment = outline.zip(&blurred(&seaward, 6.0 * width)?, |near, broad| (near - broad) / width);
        let supply = rock.with_cells(|cell| {
            let calm = 0.45 - exposure[cell] + 0.35 * embayment[cell].clamp(-1.5, 1.0);
            smoothstep(0.0, 0.5, calm) * mask[cell].clamp(0.0, 1.0)
        });
        let surface = rock.with_cells(|cell| {
            // In beach widths, up from the water's edge. Below that the slope steepens, and behind the berm it falls.
            let up = 2.0 * supply[cell] - 1.0 - outline[cell] / width;
            let profile = if up < 0.0 { up - up * up } else { up.min(1.2).min(3.6 - up) };
            self.sea_level + BEACH_SLOPE * width * profile
        });
        let sand = rock.with_cells(|cell| (surface[cell] - rock[cell]).max(0.0) * smoothstep(0.0, 0.3, supply[cell]));
        let beach = rock.with_cells(|cell| {
            smoothstep(-0.15, 0.05, (surface[cell] - rock[cell]) / (BEACH_SLOPE * width))
                * smoothstep(0.05, 0.3, supply[cell])
        });
        Ok([sand, beach])
    }

    /// The exposure of the nearest shore, from 0 to 1. `None` if there is no shore.
    fn exposure(&self, heights: &Grid, extent: [f32; 2], task: &Task) -> Result<Option<Grid>, Cancelled> {
        let coarse = heights.resized(level_sizes(heights.size(), FETCH_CELLS)[0]);
        let spacing = coarse.spacing(extent);
        let is_sea = |cell: usize| coarse[cell] <= self.sea_level;
        let is_shore = |cell: usize| is_sea(cell) && coarse.around(cell).any(|next| !is_sea(next));
        let Some(nearest) = nearest_seeds(coarse.size(), spacing, is_shore) else { return Ok(None) };
        let steps = (FULL_FETCH * extent[0].max(extent[1]) / spacing[0]) as usize + 1;
        let last = Vec2::from(coarse.size().map(|count| (count - 1) as f32));
        let fetch = |from: Vec2, towards: Vec2| {
            let along = (1..=steps).map(|step| from + step as f32 * towards);
            let mut within = along.take_while(|&at| at == at.clamp(Vec2::ZERO, last));
            within
                .position(|at| coarse.bilinear(at.x, at.y) > self.sea_level)
                .map_or(1.0, |step| step as f32 / steps as f32)
        };
        let directions = (0..FETCH_DIRECTIONS)
            .map(|index| Vec2::from_angle(std::f32::consts::TAU * index as f32 / FETCH_DIRECTIONS as f32));
        let weight = |towards: Vec2| WIND_WAVES + towards.dot(self.swell).max(0.0).powi(2);
        let total: f32 = directions.clone().map(weight).sum();
        let on_shore = coarse.with_cells(|cell| {
            let from = coarse.position(cell, [1.0; 2]);
            let energies = directions.clone().map(|towards| weight(towards) * fetch(from, towards));
            if is_shore(cell) { energies.sum::<f32>() / (0.8 * total) } else { 0.0 }
        });
        let spread = blur(&coarse.with_cells(|cell| on_shore[nearest[cell] as usize]), [1.5; 2], &task.quiet())?;
        Ok(Some(spread.resized(heights.size()).map(|exposure| exposure.clamp(0.0, 1.0))))
    }
}
