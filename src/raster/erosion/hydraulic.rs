//! Rivers cut the land by the stream power law, on ever finer grids.
//!
//! Each step routes the water, grades the closed basins, and lowers every cell towards its receiver,
//! implicitly (Braun and Willett 2013). Most of what a step removes is then given back over a few
//! cells around. So each grid deepens valleys of its own size and raises the ridges between them,
//! and leaves the larger forms to the grids before it.

use super::{fans, ladder};
use crate::raster::Grid;
use crate::raster::drainage::{Drainage, catchment, chance};
use crate::task::{Cancelled, Task};

/// Cells along the first grid's longer side.
const FIRST_CELLS: usize = 48;
/// The steps taken on each grid. Any finer one takes as many as the last.
const STEPS: [usize; 6] = [11, 10, 9, 7, 5, 4];
/// The share of its drop that a stream loses in a step, for each cell's width in the root of its catchment.
const POWER: f32 = 0.1;
/// Streams stop gaining power at about this many cells' widths. Larger ones belong to coarser grids.
const WIDEST: f32 = 22.0;
/// The share of what is removed that comes back, and the cells over which it is spread.
const REBOUND: f32 = 0.9;
const REBOUND_CELLS: f32 = 7.0;
/// A closed basin is drained this much by cutting its outlet, and the rest by filling it.
const CUT: f32 = 0.6;
/// The least slope of a river that drains a third of the world's width, against the world's relief over that width.
const GRADE: f32 = 0.07;
/// Smaller streams need more, up to this many times as much. Without a bound, a plain would be heaped into hills.
const STEEPEST_GRADE: f32 = 2.5;
/// The slope of a flood plain against that of a fan.
const PLAIN: f32 = 0.15;
/// The steepest that the ground beyond the world's edge is taken to fall away.
const BEYOND_EDGE: f32 = 0.15;

pub struct Hydraulic {
    pub strength: f32,
    /// In metres: the length of slope over which water gathers before it cuts a gully.
    pub gully_size: f32,
    /// The tangent of the steepest slope that soft rock holds.
    pub steepest: f32,
    pub deposition: f32,
    /// The tangent of the slope of the fans.
    pub fan_slope: f32,
    pub sea: f32,
    pub seed: u32,
}

pub struct Eroded {
    pub height: Grid,
    /// From 0 on the ridges to 1 in a river that drains a quarter of the world, by the logarithm of the catchment.
    pub flow: Grid,
    /// Both in metres.
    pub wear: Grid,
    pub deposit: Grid,
}

/// One grid of the ladder.
struct Level {
    /// From 0 where nothing may change to 1.
    softness: Grid,
    spacing: [f32; 2],
    /// The least slope of a large river, and the root of its catchment.
    grade: f32,
    river: f32,
    /// No outlet is worn below the lowest ground that there was.
    floor: f32,
}

impl Hydraulic {
    /// The three grids have one size. Hardness and mask are from 0 to 1.
    pub fn erode(
        &self,
        heights: &Grid,
        hardness: &Grid,
        mask: &Grid,
        extent: [f32; 2],
        task: &Task,
    ) -> Result<Eroded, Cancelled> {
        let mask = mask.map(|mask| mask.clamp(0.0, 1.0) * (10.0 * self.strength).min(1.0));
        let softness = hardness.zip(&mask, |hardness, mask| (1.0 - hardness.clamp(0.0, 1.0)) * mask);
        let spacing = heights.spacing(extent);
        // Even the hardest rock lets its rivers out, but nothing changes beyond the mask.
        let masked = |changed: &Grid| {
            heights.zip(
                &changed.zip(heights, |after, before| after - before).zip(&mask, |by, mask| by * mask),
                |height, by| height + by,
            )
        };
        let bed = self.cut(heights, &softness, extent, task)?;

        task.progress("Laying sediment", 0.9)?;
        let covered = fans::spread(
            &bed,
            &Drainage::new(&bed, spacing, self.sea, self.seed),
            spacing,
            self.deposition,
            self.fan_slope,
        );
        task.progress("Laying sediment", 0.94)?;
        // Fans dam the streams that they cross, which silt up behind them.
        let drainage = Drainage::new(&covered, spacing, self.sea, self.seed);
        let mut drained = covered;
        drainage.fill(&mut drained, |cell, to| PLAIN * self.fan_slope * drainage.run(cell, to));

        task.progress("Tracing the flow", 0.97)?;
        let (gully, river) =
            ((0.5 * self.gully_size).powi(2).max(spacing[0] * spacing[1]), 0.25 * extent[0] * extent[1]);
        let flow = catchment(&drained, spacing, |_| 1.0)
            .map(|area| ((area / gully).ln_1p() / (river / gully).ln_1p()).min(1.0));
        let (bed, height) = (masked(&bed), masked(&drained));
        let above = |upper: &Grid| upper.zip(&bed, |upper, bed| (upper - bed).max(0.0));
        Ok(Eroded { flow, wear: above(heights), deposit: above(&height), height })
    }

    fn cut(&self, heights: &Grid, softness: &Grid, extent: [f32; 2], task: &Task) -> Result<Grid, Cancelled> {
        let sizes = ladder(heights.size(), FIRST_CELLS);
        // The coarser grid, before and after.
        let mut before = heights.resized(sizes[0]);
        let mut after = before.clone();
        let [floor, top] = before.range();
        let side = extent[0].max(extent[1]);
        let grade = GRADE * (top - floor.max(self.sea).min(top)) / side;
        for (rung, size) in sizes.into_iter().enumerate() {
            let given = heights.resized(size);
            let softness = softness.resized(size).map(|softness| softness.clamp(0.0, 1.0));
            let level = Level { softness, spacing: given.spacing(extent), grade, river: side / 3.0, floor };
            after = self.refined(&before, &after, &given, &level);
            before = given;
            let steps = STEPS[rung.min(STEPS.len() - 1)];
            for step in 0..steps {
                let share = after.cells().len() as f32 / heights.cells().len() as f32;
                task.progress("Eroding", share * (0.25 + 0.65 * step as f32 / steps as f32))?;
                after = self.step(&after, &level);
            }
        }
        Ok(after)
    }

    /// Carries the change from `before` to `after` over to the finer grid `given`.
    fn refined(&self, before: &Grid, after: &Grid, given: &Grid, Level { softness, spacing, .. }: &Level) -> Grid {
        let size = given.size();
        let (smooth, change) = (before.resized(size), after.zip(before, |after, before| after - before).resized(size));
        // Valleys follow the coarser grid's eight directions. Shifting them by a cell or so makes them wind.
        let knots = size.map(|count| count / 4 + 2);
        let shift = |salt: u32| {
            Grid::from_fn(knots, |x, y| 3.0 * (chance(y * knots[0] + x, self.seed.wrapping_add(salt)) - 0.5))
                .resized(size)
        };
        let (east, south) = (shift(1), shift(2));
        let carried = Grid::from_fn(size, |x, y| {
            let change = change.bilinear(x as f32 + east[[x, y]], y as f32 + south[[x, y]]);
            // Where much has been cut away or buried, so has the detail that lay on it.
            let kept = 1.0 / (1.0 + change.abs() / (0.3 * spacing[0]));
            smooth[[x, y]] + change + kept * (given[[x, y]] - smooth[[x, y]])
        });
        // A perfectly smooth slope would grow perfectly parallel gullies.
        Grid::from_fn(size, |x, y| {
            let [east, south] = carried.gradient(x, y, *spacing);
            let roughness = 0.4 * spacing[0] * (east * east + south * south).sqrt().min(0.7) * softness[[x, y]];
            carried[[x, y]] + roughness * (chance(y * size[0] + x, self.seed.wrapping_add(3)) - 0.5)
        })
    }

    fn step(&self, heights: &Grid, level: &Level) -> Grid {
        let Level { softness, spacing, .. } = level;
        let drainage = Drainage::new(heights, *spacing, self.sea, self.seed);
        let areas = drainage.gathered(vec![spacing[0] * spacing[1]; heights.cells().len()]);
        let reaches = Grid::new(heights.width(), areas).map(f32::sqrt);
        let grades = reaches.map(|reach| level.grade * (level.river / reach).sqrt().min(STEEPEST_GRADE));
        let drop = |cell: usize, to: usize| grades.cells()[cell] * drainage.run(cell, to);
        let mut before = heights.zip(&drainage.breached(heights, drop), |height, cut| height + CUT * (cut - height));
        drainage.fill(&mut before, drop);
        // Over a run of one metre.
        let powers = reaches.zip(softness, |reach, softness| {
            let gathered = reach * reach / (reach + self.gully_size);
            POWER * self.strength * softness * gathered / (1.0 + gathered / (WIDEST * spacing[0]))
        });

        let mut after = before.clone();
        let (cut, width) = (after.cells_mut(), heights.width());
        for (cell, to) in drainage.upstream().filter(|&(cell, _)| before.cells()[cell] > self.sea) {
            let run = drainage.run(cell, to);
            let base = if cell == to {
                let [east, south] = heights.gradient(cell % width, cell / width, *spacing);
                (cut[cell] - run * east.hypot(south).min(BEYOND_EDGE)).max(level.floor)
            } else {
                cut[to].max(self.sea) + drop(cell, to)
            };
            cut[cell] -= (cut[cell] - base).max(0.0) * powers.cells()[cell] / (run + powers.cells()[cell]);
        }
        let removed = before.zip(&after, |before, after| before - after);
        let broad = removed.resized(removed.size().map(|count| (count as f32 / REBOUND_CELLS) as usize + 2));
        let broad = Grid::from_fn(broad.size(), |x, y| 0.5 * (broad[[x, y]] + mean_around(&broad, x, y)));
        self.weathered(&after, &broad.resized(removed.size()), level)
    }

    /// What happens between the streams: slopes that are too steep fall back, and soil creeps.
    fn weathered(&self, heights: &Grid, removed: &Grid, Level { softness, spacing, .. }: &Level) -> Grid {
        let creep = 0.4 * self.gully_size / (self.gully_size + 4.0 * spacing[0]) * self.strength.min(1.0);
        let ([width, height], pace) = (heights.size(), 0.8 * self.strength.min(1.0));
        Grid::from_fn(heights.size(), |x, y| {
            let (here, soft) = (heights[[x, y]], softness[[x, y]]);
            let ([west, east], [north, south]) =
                ([x.saturating_sub(1), (x + 1).min(width - 1)], [y.saturating_sub(1), (y + 1).min(height - 1)]);
            let fall = |a: [usize; 2], b: [usize; 2]| (here - heights[a].min(heights[b])).max(0.0).powi(2);
            // The fall over a cell, measured along the axes and along the diagonals, so that neither is favoured.
            let straight = (fall([west, y], [east, y]) + fall([x, north], [x, south])).sqrt();
            let slanting = (0.5 * (fall([west, north], [east, south]) + fall([east, north], [west, south]))).sqrt();
            let excess = (0.5 * (straight + slanting) * soft - self.steepest * spacing[0]).max(0.0);
            let change =
                soft * (REBOUND * removed[[x, y]] + creep * (mean_around(heights, x, y) - here)) - pace * excess;
            if here > self.sea { here + change } else { here }
        })
    }
}

/// Of the eight neighbours. On the edge, the cell itself.
#[inline]
fn mean_around(grid: &Grid, x: usize, y: usize) -> f32 {
    if x == 0 || y == 0 || x + 1 == grid.width() || y + 1 == grid.height() {
        return grid[[x, y]];
    }
    let sides = grid[[x - 1, y]] + grid[[x + 1, y]] + grid[[x, y - 1]] + grid[[x, y + 1]];
    (2.0 * sides + grid[[x - 1, y - 1]] + grid[[x + 1, y - 1]] + grid[[x - 1, y + 1]] + grid[[x + 1, y + 1]]) / 12.0
}
