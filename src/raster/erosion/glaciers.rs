//! Glacial erosion: parabolic troughs along the glaciers' flow lines, and the ice that still lies in them.
//!
//! The new bed is the lower envelope of a paraboloid at each point of a flow line. A large glacier wears deeper than a
//! small one, so side valleys hang, and basins that hold lakes or fjords are left where the flux was greatest. At a
//! glacier's head the paraboloid is a cirque. Where two of them meet they leave an arête, and where three do, a horn.

use glam::Vec2;
use rayon::prelude::*;

use super::budget::ErosionFields;
use super::glacier_lines::{FlowPoint, GlacierClimate};
use super::solver::typical_slope;
use crate::raster::falloff::smoothstep;
use crate::raster::noise::fractal_noise;
use crate::raster::{Grid, blur};
use crate::task::{Cancelled, Task};

/// Without a height of its own, the snow line lies at this share of the land's relief.
const DEFAULT_SNOW_LINE: f32 = 0.35;
/// A trough is a parabola out to this many half-widths from its middle. Beyond that its wall keeps the slope it has
/// there.
const PARABOLA_REACH: f32 = 1.6;
/// A trough's depth at the ice's margin over its half-width, against the typical slope.
const WALL_STEEPNESS: f32 = 0.9;
/// Against that depth: how far the largest glacier lowers its floor, and how deep ice lies in a full trough.
const OVERDEEPENING: f32 = 0.6;
const ICE_FILL: f32 = 0.8;
const ROWS_PER_BAND: usize = 16;

pub struct Glaciers {
    /// In metres, during the ice age.
    pub snow_line: Option<f32>,
    pub strength: f32,
    /// Factors on the troughs' widths, and on how far their floors are lowered.
    pub width: f32,
    pub depth: f32,
    /// How far the snow line has since risen towards the highest summit, from 0 to 1.
    pub retreat: f32,
    pub sea_level: f32,
    pub seed: u32,
}

pub struct GlacierMaps {
    pub bed: Grid,
    /// The depths of today's ice, and of the rock that was removed, in metres.
    pub ice: Grid,
    pub wear: Grid,
    /// 1 on the floors of the troughs, falling to 0 at the ice's old margin on their walls.
    pub trough: Grid,
}

impl Glaciers {
    /// The fields' rain is the snowfall.
    pub fn erode(&self, fields: &ErosionFields<'_>, task: &Task) -> Result<GlacierMaps, Cancelled> {
        let &ErosionFields { heights, rain, extent, .. } = fields;
        task.progress("Tracing the ice", 0.0)?;
        let land = heights.map(|height| height.max(self.sea_level));
        let [lowest, highest] = land.range();
        let snow_line = self.snow_line.unwrap_or(lowest + DEFAULT_SNOW_LINE * (highest - lowest));
        let climate = GlacierClimate {
            snow_lines: [snow_line, snow_line + self.retreat * (highest - snow_line).max(0.0)],
            relief: highest - lowest,
            sea_level: self.sea_level,
            width: self.width,
            seed: self.seed,
        };
        let points = climate.flow_points(heights, rain, extent, task)?;
        let widest = points.iter().fold(f32::MIN_POSITIVE, |most, point| most.max(point.half_width));
        // The height of a trough's wall at the ice's margin, for each metre of half-width.
        let aspect = WALL_STEEPNESS * typical_slope(&land, extent);
        let stamp = Stamp { points: &points, size: heights.size(), spacing: heights.spacing(extent) };

        task.progress("Cutting troughs", 0.1)?;
        let troughs = stamp.lower_envelope(PARABOLA_REACH, |point, across| {
            let deepening = OVERDEEPENING * self.depth * aspect * point.vigour.powi(2) / widest;
            point.floor - deepening + aspect * point.half_width * across * across
        });
        let troughs = with_slopes_up_to(troughs, 2.0 * PARABOLA_REACH * aspect, stamp.spacing);
        let side = extent[0].max(extent[1]);
        let bends =
            [1, 2].map(|salt| fractal_noise(heights.size(), extent, 0.03 * side, 4, self.seed.wrapping_add(salt)));
        // Warping the troughs keeps the arêtes between them from being straight.
        let warped = |grid: Grid| {
            Grid::from_fn(grid.size(), |x, y| {
                let [east, south] = [0, 1].map(|axis| 0.006 * side * bends[axis][[x, y]] / stamp.spacing[axis]);
                grid.bilinear(x as f32 + east, y as f32 + south)
            })
        };
        let troughs = warped(troughs.map(|height| height.min(2.0 * highest - lowest)));
        task.progress("Cutting troughs", 0.5)?;
        let across = warped(stamp.lower_envelope(1.5, |_, across| across).map(|across| across.min(1.5)));
        let bed = self.cut(fields, &troughs, &across, aspect * widest, task)?;

        task.progress("Laying the ice", 0.8)?;
        let thickness = stamp.lower_envelope(1.0, |point, across| {
            let margin = point.present_half_width / point.half_width;
            -ICE_FILL * aspect * point.half_width * (margin * margin - across * across)
        });
        let thickness = warped(thickness.map(|depth| (-depth).max(0.0)))
            .zip(fields.mask, |depth, mask| depth * mask.clamp(0.0, 1.0));
        let radius = stamp.spacing.map(|spacing| 0.08 * widest / spacing);
        let surface = blur(&bed.zip(&thickness, |bed, depth| bed + depth), radius, &task.quiet())?;
        // The ice's surface is smooth whatever its bed, and thins to nothing at its margin.
        let ice = bed.with_cells(|cell| (surface[cell] - bed[cell]).min(3.0 * thickness[cell]).max(0.0));
        Ok(GlacierMaps {
            wear: heights.zip(&bed, |before, after| before - after),
            trough: across.zip(fields.mask, |across, mask| smoothstep(1.1, 0.3, across) * mask.clamp(0.0, 1.0)),
            bed,
            ice,
        })
    }

    /// Lowers the ground to the troughs, whose walls are left rough. `across` is the distance from the nearest flow
    /// line in half-widths, and `wall_height` is that of the largest trough.
    fn cut(
        &self,
        fields: &ErosionFields<'_>,
        troughs: &Grid,
        across: &Grid,
        wall_height: f32,
        task: &Task,
    ) -> Result<Grid, Cancelled> {
        let &ErosionFields { heights, extent, .. } = fields;
        let side = extent[0].max(extent[1]);
        let spacing = heights.spacing(extent);
        let smooth = blur(heights, spacing.map(|spacing| 0.005 * side / spacing), &task.quiet())?;
        let knobs = fractal_noise(heights.size(), extent, 0.025 * side, 5, self.seed);
        let softness = fields.softness();
        Ok(heights.with_cells(|cell| {
            let wall = smoothstep(0.2, 1.1, across[cell]);
            let roughness =
                0.5 * wall * (heights[cell] - smooth[cell]) + 0.1 * wall_height * (0.15 + wall) * knobs[cell];
            let depth = (heights[cell] - troughs[cell] - roughness).max(0.0);
            heights[cell] - depth * softness[cell] * self.strength
        }))
    }
}

/// Lowers a surface until it is nowhere steeper than the tangent `slope`, by a chamfer transform over 16 neighbours.
fn with_slopes_up_to(mut surface: Grid, slope: f32, spacing: [f32; 2]) -> Grid {
    let earlier: [[isize; 2]; 8] = [[-1, 0], [-2, -1], [-1, -1], [0, -1], [1, -1], [2, -1], [-1, -2], [1, -2]];
    let rises = earlier.map(|[east, south]| slope * (east as f32 * spacing[0]).hypot(south as f32 * spacing[1]));
    let count = surface.cells().len();
    for (cell, sign) in (0..count).map(|cell| (cell, 1)).chain((0..count).rev().map(|cell| (cell, -1))) {
        for (offset, rise) in earlier.into_iter().zip(rises) {
            if let Some(next) = surface.beside(cell, offset.map(|step| sign * step)) {
                surface[cell] = surface[cell].min(surface[next] + rise);
            }
        }
    }
    surface
}

/// Draws a function of the distance from each flow point onto a grid.
struct Stamp<'a> {
    points: &'a [FlowPoint],
    size: [usize; 2],
    spacing: [f32; 2],
}

impl Stamp<'_> {
    /// The least `profile` of any point within `reach` of each cell. Both distances are in that point's half-widths.
    fn lower_envelope(&self, reach: f32, profile: impl Fn(&FlowPoint, f32) -> f32 + Sync) -> Grid {
        let [width, _] = self.size;
        let spacing = Vec2::from(self.spacing);
        let mut envelope = Grid::filled(self.size, f32::MAX);
        envelope.cells_mut().par_chunks_mut(ROWS_PER_BAND * width).enumerate().for_each(|(band, cells)| {
            let rows = band * ROWS_PER_BAND..band * ROWS_PER_BAND + cells.len() / width;
            for point in self.points.iter().filter(|point| point.half_width > 0.0) {
                let first = ((point.position - reach * point.half_width) / spacing).ceil().as_usizevec2();
                let end = ((point.position + reach * point.half_width) / spacing).as_usizevec2() + 1;
                for y in first.y.max(rows.start)..end.y.min(rows.end) {
                    for x in first.x..end.x.min(width) {
                        let across =
                            point.position.distance(Vec2::new(x as f32, y as f32) * spacing) / point.half_width;
                        let least = &mut cells[(y - rows.start) * width + x];
                        if across < reach {
                            *least = least.min(profile(point, across));
                        }
                    }
                }
            }
        });
        envelope
    }
}
