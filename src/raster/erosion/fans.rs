//! Sediment, left in cones where steep streams reach gentler ground.

use std::collections::BinaryHeap;

use crate::raster::Grid;
use crate::raster::drainage::Drainage;

/// At full deposition a stream lays this share of the height by which its catchment stands above it.
const LOAD: f32 = 0.2;

/// The bed under the highest cone over each cell. A cone spreads only as far as it stays above the ground.
pub fn spread(bed: &Grid, drainage: &Drainage, spacing: [f32; 2], amount: f32, slope: f32) -> Grid {
    let (ground, width) = (bed.cells(), bed.width());
    let [lowest, highest] = bed.range();
    let counts = drainage.gathered(vec![1.0; ground.len()]);
    let sums = drainage.gathered(ground.iter().map(|height| height - lowest).collect());
    // How far the stream below each cell falls beneath a cone from it. While it does, it is too swift to drop its load.
    let mut plunges = vec![0f32; ground.len()];
    for (cell, to) in drainage.upstream().filter(|(cell, to)| cell != to) {
        plunges[cell] = (plunges[to] + ground[cell] - ground[to] - slope * drainage.run(cell, to)).max(0.0);
    }
    let thickness = |cell: usize| {
        let (relief, reach) =
            (sums[cell] / counts[cell] + lowest - ground[cell], (counts[cell] * spacing[0] * spacing[1]).sqrt());
        amount * (LOAD * relief).min(slope * reach) - plunges[cell]
    };
    // Where the land drops away beneath a cone, as over a pass, the cone thins out. A mere valley is buried.
    let land = bed.resized([24; 2]).resized(bed.size()).zip(bed, f32::max);
    let level = |apex: usize, at: usize| {
        let [east, south] = [
            (at % width).abs_diff(apex % width) as f32 * spacing[0],
            (at / width).abs_diff(apex / width) as f32 * spacing[1],
        ];
        let foot = ground[apex] - slope * (east * east + south * south).sqrt();
        foot + thickness(apex) - 1.3 * (foot - plunges[apex] - 0.5 * thickness(apex) - land.cells()[at]).max(0.0)
    };

    // The highest first, so that few cells are covered twice.
    let front = |level: f32, cell: usize, apex: usize| {
        (((level - lowest) / (highest - lowest) * 1e9) as i32, cell as u32, apex as u32)
    };
    let apexes = (0..ground.len()).filter(|&cell| counts[cell] > 8.0 && thickness(cell) > 0.25 * slope * spacing[0]);
    let mut fronts: BinaryHeap<(i32, u32, u32)> = apexes.map(|cell| front(level(cell, cell), cell, cell)).collect();
    let mut covered = bed.clone();
    let levels = covered.cells_mut();
    while let Some((_, cell, apex)) = fronts.pop() {
        let (cell, apex) = (cell as usize, apex as usize);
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
