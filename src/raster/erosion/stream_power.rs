//! One time step of the solver that cuts valleys, by the stream power law.
//!
//! A step routes the water, lowers the sills of closed basins, and lowers every cell towards its receiver with the
//! implicit scheme of Braun and Willett (2013). What it removes is then given back as uplift over a few cells around,
//! but never above the input, and hillslopes slump and diffuse. So each grid deepens valleys of its own size and
//! sharpens the ridges between them, and leaves the larger forms to the grids before it.

use super::level::{ErosionLevel, ErosionState};
use crate::raster::Grid;

/// Stream power saturates when the square root of the catchment area is about this many cells. Larger streams belong to
/// coarser grids.
const SATURATION_CELLS: f32 = 22.0;
/// The cells over which uplift is spread.
const UPLIFT_CELLS: f32 = 7.0;
/// Uplift takes at most this share of the mean depth below the input, so that ridges seldom meet it.
const MAX_UPLIFT_SHARE: f32 = 0.6;
/// The steepest that the ground beyond the world's edge is taken to fall away.
const MAX_EDGE_SLOPE: f32 = 0.15;

#[derive(Clone, Copy)]
pub struct StreamPower {
    /// The share of its drop that a stream loses in a step, for each cell's width in the square root of its catchment.
    pub erodibility: f32,
    /// The share of its graded slope down to which a stream cuts.
    pub grade_share: f32,
    /// The share of its height above a closed basin's floor that the sill loses in a step.
    pub breach_share: f32,
    /// The share of what the streams remove that comes back as uplift.
    pub uplift_share: f32,
    /// Whether the grid's edge is lowered as far as the ground just within it. Otherwise it is a base level, which
    /// holds the large shape in place, but on a fine grid would be left as a lip.
    pub edge_follows: bool,
    /// How fast hillslopes slump and creep, from 0 to 1.
    pub hillslope_rate: f32,
    /// In metres: the length of slope over which water gathers before it cuts a gully.
    pub gully_size: f32,
    /// The tangent of the steepest slope that soft rock holds.
    pub max_slope: f32,
}

impl StreamPower {
    pub fn step(&self, state: &mut ErosionState, level: &ErosionLevel) {
        let [breached, incised] = self.incise(&state.heights, level);
        let uplift = uplift(&breached, &incised, &level.limits.ceiling);
        let mut heights = self.apply_hillslope_processes(&incised, &uplift, &state.sediment, level);
        if self.edge_follows {
            lower_edge_with_interior(&mut heights, &state.heights, level);
        }
        let sediment = heights.with_cells(|cell| {
            let left = state.sediment[cell] - (state.heights[cell] - heights[cell]).max(0.0);
            left.max(heights[cell] - level.limits.ceiling[cell]).max(0.0)
        });
        let bedrock = |heights: &Grid, sediment: &Grid, cell: usize| heights[cell] - sediment[cell];
        let load = heights.with_cells(|cell| {
            state.load[cell] + bedrock(&state.heights, &state.sediment, cell) - bedrock(&heights, &sediment, cell)
        });
        *state = ErosionState { heights, sediment, load };
    }

    /// The ground once the sills have been lowered, and once the streams have cut it too.
    fn incise(&self, heights: &Grid, level: &ErosionLevel) -> [Grid; 2] {
        let limits = &level.limits;
        let drainage = level.route(heights);
        let areas = level.catchments(&drainage);
        let breached = drainage.breached(heights, |_, _| 0.0);
        let ground = heights.with_cells(|cell| {
            (heights[cell] + self.breach_share * (breached[cell] - heights[cell])).max(limits.floor(cell))
        });
        let grades = areas.map(|area| self.grade_share * level.grade.at(area));
        // The stream power's coefficient, for a run of one metre.
        let powers = areas.zip(&level.softness, |area, softness| {
            let discharge = area / (area.sqrt() + self.gully_size).max(f32::MIN_POSITIVE);
            self.erodibility * softness * discharge / (1.0 + discharge / (SATURATION_CELLS * limits.spacing[0]))
        });

        // Streams end at the level of the lakes that remain.
        let mut surface = ground.clone();
        drainage.fill(&mut surface, |_, _| 0.0);
        let width = heights.width();
        for (cell, to) in drainage.upstream() {
            let flow_length = drainage.flow_length(cell, to);
            let base = if cell == to {
                let [east, south] = heights.gradient(cell % width, cell / width, limits.spacing);
                surface[cell] - flow_length * east.hypot(south).min(MAX_EDGE_SLOPE)
            } else {
                surface[to] + grades[cell] * flow_length
            };
            let excess = (surface[cell] - base.max(limits.floor(cell))).max(0.0);
            surface[cell] -= excess * powers[cell] / (flow_length + powers[cell]);
        }
        let incised = ground.zip(&surface, f32::min);
        [ground, incised]
    }

    /// Applies the uplift and the hillslope processes: slopes that are too steep slump, and soil creeps by linear
    /// diffusion.
    fn apply_hillslope_processes(&self, heights: &Grid, uplift: &Grid, sediment: &Grid, level: &ErosionLevel) -> Grid {
        let ErosionLevel { limits, softness, .. } = level;
        let spacing = limits.spacing[0];
        let creep_rate = 0.4 * self.hillslope_rate * self.gully_size / (self.gully_size + 4.0 * spacing);
        let slump_rate = 0.8 * self.hillslope_rate;
        let thin_sediment = (0.1 * level.grade.steepest * spacing).max(f32::MIN_POSITIVE);
        let [width, height] = heights.size();
        Grid::from_fn(heights.size(), |x, y| {
            let cell = y * width + x;
            let here = heights[cell];
            let soft = softness[cell];
            let [west, east] = [x.saturating_sub(1), (x + 1).min(width - 1)];
            let [north, south] = [y.saturating_sub(1), (y + 1).min(height - 1)];
            let fall = |a: [usize; 2], b: [usize; 2]| (here - heights[a].min(heights[b])).max(0.0).powi(2);
            // The fall over a cell, measured along the axes and along the diagonals, so that neither is favoured.
            let straight = (fall([west, y], [east, y]) + fall([x, north], [x, south])).sqrt();
            let diagonal = (0.5 * (fall([west, north], [east, south]) + fall([east, north], [west, south]))).sqrt();
            let excess = (straight.midpoint(diagonal) * soft - self.max_slope * spacing).max(0.0);
            let settled = here + soft * creep_rate * (neighbour_mean(heights, x, y) - here) - slump_rate * excess;
            // Sediment is not uplifted, or the input's shape would show through a plain.
            let bareness = (1.0 - sediment[cell] / thin_sediment).max(0.0);
            let raised = settled
                + (self.uplift_share * soft * bareness * uplift[cell]).min(limits.ceiling[cell] - settled).max(0.0);
            if limits.is_water(cell) { here } else { raised.max(limits.floor(cell)) }
        })
    }
}

fn lower_edge_with_interior(after: &mut Grid, before: &Grid, level: &ErosionLevel) {
    let [width, height] = after.size();
    let inner = |at: usize, count: usize| at.max(1).min(count.max(2) - 2);
    let rows = (0..width).flat_map(|x| [[x, 0], [x, height - 1]]);
    for [x, y] in rows.chain((0..height).flat_map(|y| [[0, y], [width - 1, y]])) {
        let within = [inner(x, width), inner(y, height)];
        let cell = y * width + x;
        let followed = before[cell] + after[within] - before[within];
        after[cell] = after[cell].min(followed.max(level.limits.floor(cell)));
    }
}

/// The local mean of what the streams have just removed, as far as there is room for it below the ceiling.
fn uplift(before: &Grid, after: &Grid, ceiling: &Grid) -> Grid {
    let coarse = after.size().map(|count| (count as f32 / UPLIFT_CELLS) as usize + 2);
    let mean_depth_below = |upper: &Grid| {
        let broad = upper.zip(after, |upper, after| upper - after).resized(coarse);
        Grid::from_fn(coarse, |x, y| 0.5 * (broad[[x, y]] + neighbour_mean(&broad, x, y)))
    };
    let limited = |removed: f32, room: f32| removed.min(MAX_UPLIFT_SHARE * room);
    mean_depth_below(before).zip(&mean_depth_below(ceiling), limited).resized(after.size())
}

/// The weighted mean of the eight neighbours. On the edge, it is that of the two along the edge.
#[inline]
fn neighbour_mean(grid: &Grid, x: usize, y: usize) -> f32 {
    let [west, east] = if x == 0 || x + 1 == grid.width() { [x, x] } else { [x - 1, x + 1] };
    let [north, south] = if y == 0 || y + 1 == grid.height() { [y, y] } else { [y - 1, y + 1] };
    let here = grid[[x, y]];
    let rise = |x: usize, y: usize| grid[[x, y]] - here;
    let sides = rise(west, y) + rise(east, y) + rise(x, north) + rise(x, south);
    here + (2.0 * sides + rise(west, north) + rise(east, north) + rise(west, south) + rise(east, south)) / 12.0
}
