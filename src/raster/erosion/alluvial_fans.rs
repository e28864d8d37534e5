//! Alluvial fans: cones of sediment where steep streams reach gentler ground.
//!
//! This is a geometric model, which does not conserve mass. Each stream cell is the apex of a cone whose thickness
//! grows with its catchment, and the cones are flooded outwards from a priority queue, the highest first.

use std::collections::BinaryHeap;

use crate::raster::Grid;
use crate::raster::drainage::Drainage;

/// At full deposition a stream lays this share of the height by which its catchment stands above it.
const SEDIMENT_LOAD: f32 = 0.2;

/// A cell that a cone has reached. These are ordered by their quantised level first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FanFront {
    level: i32,
    cell: u32,
    apex: u32,
}

/// The bed, covered by the highest cone over each cell. A cone spreads only as far as it stays above the ground.
/// `slope` is the tangent of the cones' slope.
pub fn deposit_fans(bed: &Grid, drainage: &Drainage, spacing: [f32; 2], amount: f32, slope: f32) -> Grid {
    let ground = bed.cells();
    let width = bed.width();
    let [lowest, highest] = bed.range();
    let catchment_cells = drainage.accumulate(vec![1.0; ground.len()]);
    let catchment_heights = drainage.accumulate(ground.iter().map(|height| height - lowest).collect());
    // How far the stream below each cell falls beneath a cone from it. While it does, it is too swift to drop its load.
    let mut excess_falls = vec![0f32; ground.len()];
    for (cell, to) in drainage.upstream().filter(|(cell, to)| cell != to) {
        excess_falls[cell] =
            (excess_falls[to] + ground[cell] - ground[to] - slope * drainage.flow_length(cell, to)).max(0.0);
    }
    let thickness = |cell: usize| {
        let relief = catchment_heights[cell] / catchment_cells[cell] + lowest - ground[cell];
        let catchment_width = (catchment_cells[cell] * spacing[0] * spacing[1]).sqrt();
        amount * (SEDIMENT_LOAD * relief).min(slope * catchment_width) - excess_falls[cell]
    };
    // Where the land drops away beneath a cone, as over a pass, the cone thins out. A mere valley is buried.
    let envelope = bed.resized([24; 2]).resized(bed.size()).zip(bed, f32::max);
    let level = |apex: usize, at: usize| {
        let [east, south] = [
            (at % width).abs_diff(apex % width) as f32 * spacing[0],
            (at / width).abs_diff(apex / width) as f32 * spacing[1],
        ];
        let foot = ground[apex] - slope * (east * east + south * south).sqrt();
        foot + thickness(apex)
            - 1.3 * (foot - excess_falls[apex] - 0.5 * thickness(apex) - envelope.cells()[at]).max(0.0)
    };

    // The highest first, so that few cells are covered twice.
    let front = |level: f32, cell: usize, apex: usize| FanFront {
        level: ((level - lowest) / (highest - lowest) * 1e9) as i32,
        cell: cell as u32,
        apex: apex as u32,
    };
    let apexes =
        (0..ground.len()).filter(|&cell| catchment_cells[cell] > 8.0 && thickness(cell) > 0.25 * slope * spacing[0]);
    let mut fronts: BinaryHeap<FanFront> = apexes.map(|cell| front(level(cell, cell), cell, cell)).collect();
    let mut covered = bed.clone();
    let levels = covered.cells_mut();
    while let Some(FanFront { cell, apex, .. }) = fronts.pop() {
        let cell = cell as usize;
        let apex = apex as usize;
        let here = level(apex, cell);
        if here < levels[cell] {
            continue;
        }
        levels[cell] = here;
        for (next, there) in bed.around(cell).map(|next| (next, level(apex, next))) {
            if there > levels[next] && there <= here {
                levels[next] = there;
                fronts.push(front(there, next, apex));
            }
        }
    }
    covered
}
