//! Fluvial erosion by the stream power law, on ever finer grids.
//!
//! Each step routes the water, grades the closed basins, and lowers every cell towards its receiver with the implicit
//! scheme of Braun and Willett (2013). Most of what a step removes is then given back as uplift over a few cells
//! around, and hillslopes slump and diffuse. So each grid deepens valleys of its own size and raises the ridges between
//! them, and leaves the larger forms to the grids before it. Sediment is laid last, as fans and flood plains.

use super::alluvial_fans::deposit_fans;
use super::multigrid::level_sizes;
use crate::raster::Grid;
use crate::raster::drainage::{Drainage, flow_accumulation};
use crate::raster::hash::hash_to_unit;
use crate::task::{Cancelled, Task};

/// Cells along the first grid's longer side.
const COARSEST_CELLS: usize = 48;
/// The steps taken on each grid. Any finer one takes as many as the last.
const STEPS: [usize; 6] = [11, 10, 9, 7, 5, 4];
/// The share of its drop that a stream loses in a step, for each cell's width in the square root of its catchment area.
const ERODIBILITY: f32 = 0.1;
/// Stream power saturates when that square root is about this many cells. Larger streams belong to coarser grids.
const SATURATION_CELLS: f32 = 22.0;
/// The share of what is removed that comes back, and the cells over which it is spread.
const REBOUND: f32 = 0.9;
const REBOUND_CELLS: f32 = 7.0;
/// A closed basin is drained this much by cutting its outlet, and the rest by filling it.
const BREACH_SHARE: f32 = 0.6;
/// The least slope of a river that drains a third of the world's width, as a share of the world's relief over that
/// width.
const RIVER_GRADE: f32 = 0.07;
/// Smaller streams need more, up to this many times as much. Without a bound, a plain would be heaped into hills.
const MAX_GRADE_FACTOR: f32 = 2.5;
/// The slope of a flood plain, as a share of that of a fan.
const FLOOD_PLAIN_SLOPE: f32 = 0.15;
/// The steepest that the ground beyond the world's edge is taken to fall away.
const MAX_EDGE_SLOPE: f32 = 0.15;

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
    pub seed: u32,
}

pub struct ErosionMaps {
    pub height: Grid,
    /// From 0 on the ridges to 1 in a river that drains a quarter of the world, by the logarithm of the catchment.
    pub flow: Grid,
    /// The depth of rock that was removed, in metres.
    pub wear: Grid,
    /// The depth of sediment, in metres.
    pub deposit: Grid,
}

/// The settings for one grid of the coarse-to-fine sequence.
struct ErosionLevel {
    /// From 0 where nothing may change to 1.
    softness: Grid,
    spacing: [f32; 2],
    /// The least slope of a large river.
    grade: f32,
    /// The square root of that river's catchment area, in metres.
    river: f32,
    /// No outlet is worn below the lowest ground that there was.
    floor: f32,
}

impl HydraulicErosion {
    /// The three grids have one size. Hardness and mask are from 0 to 1.
    pub fn erode(
        &self,
        heights: &Grid,
        hardness: &Grid,
        mask: &Grid,
        extent: [f32; 2],
        task: &Task,
    ) -> Result<ErosionMaps, Cancelled> {
        let mask = mask.map(|mask| mask.clamp(0.0, 1.0) * (10.0 * self.strength).min(1.0));
        let softness = hardness.zip(&mask, |hardness, mask| (1.0 - hardness.clamp(0.0, 1.0)) * mask);
        let spacing = heights.spacing(extent);
        // Even the hardest rock lets its rivers out, but nothing changes beyond the mask.
        let masked = |changed: &Grid| {
            let change = changed.zip(heights, |after, before| after - before).zip(&mask, |by, mask| by * mask);
            heights.zip(&change, |height, by| height + by)
        };
        let bed = self.incise(heights, &softness, extent, task)?;

        task.progress("Laying sediment", 0.9)?;
        let covered = deposit_fans(
            &bed,
            &Drainage::new(&bed, spacing, self.sea_level, self.seed),
            spacing,
            self.deposition,
            self.fan_slope,
        );
        task.progress("Laying sediment", 0.94)?;
        // Fans dam the streams that they cross, which silt up behind them.
        let drainage = Drainage::new(&covered, spacing, self.sea_level, self.seed);
        let mut drained = covered;
        drainage.fill(&mut drained, |cell, to| FLOOD_PLAIN_SLOPE * self.fan_slope * drainage.flow_length(cell, to));

        task.progress("Tracing the flow", 0.97)?;
        let gully = (0.5 * self.gully_size).powi(2).max(spacing[0] * spacing[1]);
        let river = 0.25 * extent[0] * extent[1];
        let flow = flow_accumulation(&drained, spacing, |_| 1.0)
            .map(|area| ((area / gully).ln_1p() / (river / gully).ln_1p()).min(1.0));
        let bed = masked(&bed);
        let height = masked(&drained);
        let above = |upper: &Grid| upper.zip(&bed, |upper, bed| (upper - bed).max(0.0));
        Ok(ErosionMaps { flow, wear: above(heights), deposit: above(&height), height })
    }

    /// Erodes the bedrock on each grid in turn.
    fn incise(&self, heights: &Grid, softness: &Grid, extent: [f32; 2], task: &Task) -> Result<Grid, Cancelled> {
        let sizes = level_sizes(heights.size(), COARSEST_CELLS);
        // The coarser grid, before and after.
        let mut before = heights.resized(sizes[0]);
        let mut after = before.clone();
        let [floor, top] = before.range();
        let side = extent[0].max(extent[1]);
        let grade = RIVER_GRADE * (top - floor.max(self.sea_level).min(top)) / side;
        for (index, size) in sizes.into_iter().enumerate() {
            let original = heights.resized(size);
            let softness = softness.resized(size).map(|softness| softness.clamp(0.0, 1.0));
            let level = ErosionLevel { softness, spacing: original.spacing(extent), grade, river: side / 3.0, floor };
            after = self.upsample_change(&before, &after, &original, &level);
            before = original;
            let steps = STEPS[index.min(STEPS.len() - 1)];
            for step in 0..steps {
                let share = after.cells().len() as f32 / heights.cells().len() as f32;
                task.progress("Eroding", share * (0.25 + 0.65 * step as f32 / steps as f32))?;
                after = self.step(&after, &level);
            }
        }
        Ok(after)
    }

    /// Carries the change from `before` to `after` over to the finer grid `original`.
    fn upsample_change(
        &self,
        before: &Grid,
        after: &Grid,
        original: &Grid,
        ErosionLevel { softness, spacing, .. }: &ErosionLevel,
    ) -> Grid {
        let size = original.size();
        let smooth = before.resized(size);
        let change = after.zip(before, |after, before| after - before).resized(size);
        // Valleys follow the coarser grid's eight directions. Shifting them by a cell or so makes them wind.
        let knots = size.map(|count| count / 4 + 2);
        let shift = |salt: u32| {
            Grid::from_fn(knots, |x, y| 3.0 * (hash_to_unit(y * knots[0] + x, self.seed.wrapping_add(salt)) - 0.5))
                .resized(size)
        };
        let east = shift(1);
        let south = shift(2);
        let carried = Grid::from_fn(size, |x, y| {
            let change = change.bilinear(x as f32 + east[[x, y]], y as f32 + south[[x, y]]);
            // Where much has been cut away or buried, so has the detail that lay on it.
            let kept = 1.0 / (1.0 + change.abs() / (0.3 * spacing[0]));
            smooth[[x, y]] + change + kept * (original[[x, y]] - smooth[[x, y]])
        });
        // A perfectly smooth slope would grow perfectly parallel gullies.
        Grid::from_fn(size, |x, y| {
            let [east, south] = carried.gradient(x, y, *spacing);
            let roughness = 0.4 * spacing[0] * (east * east + south * south).sqrt().min(0.7) * softness[[x, y]];
            carried[[x, y]] + roughness * (hash_to_unit(y * size[0] + x, self.seed.wrapping_add(3)) - 0.5)
        })
    }

    /// One time step of stream-power incision, uplift and hillslope processes.
    fn step(&self, heights: &Grid, level: &ErosionLevel) -> Grid {
        let ErosionLevel { softness, spacing, .. } = level;
        let drainage = Drainage::new(heights, *spacing, self.sea_level, self.seed);
        let areas = drainage.accumulate(vec![spacing[0] * spacing[1]; heights.cells().len()]);
        let catchment_widths = Grid::new(heights.width(), areas).map(f32::sqrt);
        let grades = catchment_widths
            .map(|catchment_width| level.grade * (level.river / catchment_width).sqrt().min(MAX_GRADE_FACTOR));
        let drop = |cell: usize, to: usize| grades.cells()[cell] * drainage.flow_length(cell, to);
        let mut before =
            heights.zip(&drainage.breached(heights, drop), |height, cut| height + BREACH_SHARE * (cut - height));
        drainage.fill(&mut before, drop);
        // The stream power's coefficient, for a run of one metre.
        let powers = catchment_widths.zip(softness, |catchment_width, softness| {
            let discharge = catchment_width * catchment_width / (catchment_width + self.gully_size);
            ERODIBILITY * self.strength * softness * discharge / (1.0 + discharge / (SATURATION_CELLS * spacing[0]))
        });

        let mut after = before.clone();
        let cut = after.cells_mut();
        let width = heights.width();
        for (cell, to) in drainage.upstream().filter(|&(cell, _)| before.cells()[cell] > self.sea_level) {
            let flow_length = drainage.flow_length(cell, to);
            let base = if cell == to {
                let [east, south] = heights.gradient(cell % width, cell / width, *spacing);
                (cut[cell] - flow_length * east.hypot(south).min(MAX_EDGE_SLOPE)).max(level.floor)
            } else {
                cut[to].max(self.sea_level) + drop(cell, to)
            };
            cut[cell] -= (cut[cell] - base).max(0.0) * powers.cells()[cell] / (flow_length + powers.cells()[cell]);
        }
        let removed = before.zip(&after, |before, after| before - after);
        let broad = removed.resized(removed.size().map(|count| (count as f32 / REBOUND_CELLS) as usize + 2));
        let broad = Grid::from_fn(broad.size(), |x, y| 0.5 * (broad[[x, y]] + neighbour_mean(&broad, x, y)));
        self.apply_hillslope_processes(&after, &broad.resized(removed.size()), level)
    }

    /// Applies the uplift and the hillslope processes: slopes that are too steep slump, and soil creeps by linear
    /// diffusion.
    fn apply_hillslope_processes(
        &self,
        heights: &Grid,
        removed: &Grid,
        ErosionLevel { softness, spacing, .. }: &ErosionLevel,
    ) -> Grid {
        let creep = 0.4 * self.gully_size / (self.gully_size + 4.0 * spacing[0]) * self.strength.min(1.0);
        let [width, height] = heights.size();
        let slump_rate = 0.8 * self.strength.min(1.0);
        Grid::from_fn(heights.size(), |x, y| {
            let here = heights[[x, y]];
            let soft = softness[[x, y]];
            let [west, east] = [x.saturating_sub(1), (x + 1).min(width - 1)];
            let [north, south] = [y.saturating_sub(1), (y + 1).min(height - 1)];
            let fall = |a: [usize; 2], b: [usize; 2]| (here - heights[a].min(heights[b])).max(0.0).powi(2);
            // The fall over a cell, measured along the axes and along the diagonals, so that neither is favoured.
            let straight = (fall([west, y], [east, y]) + fall([x, north], [x, south])).sqrt();
            let diagonal = (0.5 * (fall([west, north], [east, south]) + fall([east, north], [west, south]))).sqrt();
            let excess = (0.5 * (straight + diagonal) * soft - self.max_slope * spacing[0]).max(0.0);
            let change = soft * (REBOUND * removed[[x, y]] + creep * (neighbour_mean(heights, x, y) - here))
                - slump_rate * excess;
            if here > self.sea_level { here + change } else { here }
        })
    }
}

/// The weighted mean of the eight neighbours. On the edge, it is the cell itself.
#[inline]
fn neighbour_mean(grid: &Grid, x: usize, y: usize) -> f32 {
    if x == 0 || y == 0 || x + 1 == grid.width() || y + 1 == grid.height() {
        return grid[[x, y]];
    }
    let sides = grid[[x - 1, y]] + grid[[x + 1, y]] + grid[[x, y - 1]] + grid[[x, y + 1]];
    (2.0 * sides + grid[[x - 1, y - 1]] + grid[[x + 1, y - 1]] + grid[[x - 1, y + 1]] + grid[[x + 1, y + 1]]) / 12.0
}
