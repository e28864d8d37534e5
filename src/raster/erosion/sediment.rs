//! Carries what has been worn away down the drainage tree, and lays it as alluvial fans, flood plains and lake beds.
//!
//! A stream drops its bed load as a cone where it first runs more gently than its graded slope, and carries on what the
//! cone cannot hold. Small streams build steep fans, and large ones nearly level plains. The rest of the load stays in
//! suspension, and settles only in closed basins. No stream lays more than has been worn from its catchment.

use super::cones::{Cone, ConeBuilder};
use super::level::{ErosionLevel, ErosionState};
use crate::raster::Grid;
use crate::task::Cancelled;

/// A smaller cone would be a mere bump. Its volume is that of this many cells, as deep as it falls across one.
const MIN_CONE_CELLS: f32 = 8.0;
const MIN_CATCHMENT_CELLS: f32 = 6.0;
/// A fan's slope has halved at about this many times the square root of its catchment area.
const FLATTENING: f32 = 3.0;
/// Ground counts as level below this share of the graded slope.
const LEVEL_GROUND: f32 = 0.05;

pub struct Deposition {
    /// The share of the state's load that is sent down the streams now. The rest is kept for later.
    pub released: f32,
    /// The share of that which is coarse enough to settle from running water.
    pub bed_load: f32,
    /// Of a cone, in m³.
    pub least_volume: f32,
}

impl Deposition {
    /// `check` is called now and then, and stops the work if it fails.
    pub fn lay(
        &self,
        state: &mut ErosionState,
        level: &ErosionLevel,
        check: impl Fn() -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        let limits = &level.limits;
        let spacing = limits.spacing;
        let cell_area = spacing[0] * spacing[1];
        let drainage = limits.drainage(&state.heights, level.seed);
        let areas = level.catchments(&drainage);
        let mut heights = state.heights.clone();
        let mut lakes = heights.clone();
        drainage.fill(&mut lakes, |_, _| 0.0);
        let ground_slopes = heights.slopes(spacing);
        let highest = heights.range()[1];
        let thin_sediment = level.grade.steepest * spacing[0];
        // In m³, what each stream carries.
        let loads = state.load.map(|depth| self.released * depth * cell_area);
        // What comes from under a plain is all fine, or every rill on that plain would build a fan of its own.
        let mut bed_loads =
            loads.zip(&state.sediment, |load, cover| if cover > thin_sediment { 0.0 } else { self.bed_load * load });
        let mut suspended = loads.zip(&bed_loads, |load, bed_load| load - bed_load);
        // How far each stream has still to run before it may build another cone.
        let mut gaps = Grid::filled(heights.size(), 0.0);
        let mut cones = ConeBuilder::new(&heights, spacing);
        let is_water = |cell: usize| limits.is_water(cell);
        for (cell, to) in drainage.downstream().filter(|(cell, to)| cell != to) {
            let flow_length = drainage.flow_length(cell, to);
            if areas[cell] > MIN_CATCHMENT_CELLS * cell_area {
                let slope = level.grade.at(areas[cell]);
                let least = self.least_volume.max(MIN_CONE_CELLS * slope * spacing[0] * cell_area);
                let flattening = FLATTENING * areas[cell].sqrt();
                let cone = |volume: f32, ceiling: f32| Cone { apex: cell, slope, flattening, volume, ceiling };
                if suspended[cell] > least && lakes[cell] - heights[cell] > slope * spacing[0] {
                    suspended[cell] -= cones.lay(&mut heights, &cone(suspended[cell], lakes[cell]), is_water).volume;
                }
                if gaps[cell] <= 0.0 && bed_loads[cell] > least && heights[cell] - heights[to] < slope * flow_length {
                    check()?;
                    // On open, level ground a load runs out thinly, where a full slope would leave a mound.
                    let gentler = slope.min(0.3 * slope + 1.2 * ground_slopes[cell]);
                    let laid =
                        cones.lay(&mut heights, &Cone { slope: gentler, ..cone(bed_loads[cell], highest) }, is_water);
                    gaps[cell] = laid.radius.max(0.5 * (bed_loads[cell] / slope).cbrt());
                    bed_loads[cell] -= laid.volume;
                }
            }
            // A load that is too small for a cone spreads as a sheet on level ground, too thinly to show.
            let is_level = ground_slopes[cell] < LEVEL_GROUND * level.grade.at(areas[cell]);
            bed_loads[to] += bed_loads[cell] * if is_level { 0.5 } else { 1.0 };
            suspended[to] += suspended[cell];
            gaps[to] = gaps[to].max(gaps[cell] - flow_length);
        }
        state.sediment = heights.with_cells(|cell| state.sediment[cell] + heights[cell] - state.heights[cell]);
        state.load = state.load.map(|depth| (1.0 - self.released) * depth);
        state.heights = heights;
        Ok(())
    }
}
