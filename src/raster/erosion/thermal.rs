//! Thermal erosion (talus relaxation), and the drifting of snow.
//!
//! Loose ground slides until nothing that can move lies steeper than its angle of repose. The scheme is finite-volume:
//! material crosses each face between two cells in proportion to the excess of the true slope there, so a heap comes
//! out round, and the total never changes. Coarse grids move it over long distances first.

use glam::Vec4;

use super::multigrid::level_sizes;
use crate::raster::{Grid, blur};
use crate::task::{Cancelled, Task};

const COARSEST_CELLS: usize = 32;
const COARSEST_STEPS: usize = 3000;
const MIN_STEPS: usize = 30;
/// The share of an excess that crosses a face in a step. Above a quarter the ground would oscillate.
const TRANSFER_RATE: f32 = 0.24;

/// How deep the loose layer on `bed` is once it has settled. `repose` is the tangent of the angle.
pub fn relax_talus(bed: &Grid, loose: &Grid, extent: [f32; 2], repose: f32, task: &Task) -> Result<Grid, Cancelled> {
    let mut moved = loose.resized([2, 2]).map(|_| 0.0);
    let mut depths = loose.clone();
    for (level, size) in level_sizes(bed.size(), COARSEST_CELLS).into_iter().enumerate() {
        let floor = bed.resized(size);
        let initial = loose.resized(size).map(|depth| depth.max(0.0));
        depths = with_total(&initial.zip(&moved.resized(size), |depth, by| (depth + by).max(0.0)), initial.sum());
        let steps = (COARSEST_STEPS / 3usize.pow(level as u32)).max(MIN_STEPS);
        for step in 0..steps {
            let share = floor.cells().len() as f32 / bed.cells().len() as f32;
            task.progress("Sliding", share * (0.25 + 0.75 * step as f32 / steps as f32))?;
            depths = relax_step(&floor, &depths, floor.spacing(extent), repose);
        }
        moved = depths.zip(&initial, |after, before| after - before);
    }
    Ok(depths)
}

/// Redistributes snow as wind does, keeping its total: its surface is evened out over `reach` metres, so that it lies
/// thin on crests and deep in hollows.
pub fn drift_snow(bed: &Grid, depths: &Grid, extent: [f32; 2], reach: f32, task: &Task) -> Result<Grid, Cancelled> {
    let deviation = bed.spacing(extent).map(|spacing| reach / spacing);
    let hollows = blur(bed, deviation, task)?.zip(bed, |smooth, bed| smooth - bed);
    // A hollow holds no more than a few times the fall, however deep it is.
    let evened =
        blur(depths, deviation, task)?.zip(&hollows, |depth, hollow| (depth + hollow).min(2.5 * depth).max(0.0));
    Ok(with_total(&evened, depths.sum()))
}

/// Scales the depths so that they sum to `total`.
fn with_total(depths: &Grid, total: f64) -> Grid {
    let scale = (total / depths.sum().max(f64::MIN_POSITIVE)).min(1e6) as f32;
    depths.map(|depth| depth * scale)
}

/// One explicit step. Returns the new depths.
fn relax_step(bed: &Grid, depths: &Grid, spacing: [f32; 2], repose: f32) -> Grid {
    let surface = bed.zip(depths, |bed, depth| bed + depth);
    let [width, height] = bed.size();
    let span = |at: usize, count: usize| (at.saturating_sub(1), (at + 1).min(count - 1));
    // The flux across a face before it is limited, given the fall across it and the slope along it.
    let flux = |fall: f32, across: f32, along: f32| {
        let squared = (fall / across).powi(2) + along * along;
        if squared > repose * repose { TRANSFER_RATE * fall * (1.0 - repose / squared.sqrt()) } else { 0.0 }
    };
    let eastwards = Grid::from_fn(bed.size(), |x, y| {
        let (_, east) = span(x, width);
        let (north, south) = span(y, height);
        let rise = surface[[x, south]] + surface[[east, south]] - surface[[x, north]] - surface[[east, north]];
        flux(surface[[x, y]] - surface[[east, y]], spacing[0], rise / (2.0 * (south - north) as f32 * spacing[1]))
    });
    let southwards = Grid::from_fn(bed.size(), |x, y| {
        let (west, east) = span(x, width);
        let (_, south) = span(y, height);
        let rise = surface[[east, y]] + surface[[east, south]] - surface[[west, y]] - surface[[west, south]];
        flux(surface[[x, y]] - surface[[x, south]], spacing[1], rise / (2.0 * (east - west) as f32 * spacing[0]))
    });
    // What a cell would send east, south, west and north.
    let outgoing = |x: usize, y: usize| {
        let west = if x > 0 { -eastwards[[x - 1, y]] } else { 0.0 };
        let north = if y > 0 { -southwards[[x, y - 1]] } else { 0.0 };
        Vec4::new(eastwards[[x, y]], southwards[[x, y]], west, north)
    };
    // Each cell's outflow is scaled so that it gives no more than it has.
    let limiters = Grid::from_fn(bed.size(), |x, y| {
        (depths[[x, y]].max(0.0) / outgoing(x, y).max(Vec4::ZERO).element_sum().max(1e-20)).min(1.0)
    });
    Grid::from_fn(bed.size(), |x, y| {
        let (west, east) = span(x, width);
        let (north, south) = span(y, height);
        let sent = outgoing(x, y);
        let neighbour_limiters =
            Vec4::new(limiters[[east, y]], limiters[[x, south]], limiters[[west, y]], limiters[[x, north]]);
        depths[[x, y]]
            - limiters[[x, y]] * sent.max(Vec4::ZERO).element_sum()
            - neighbour_limiters.dot(sent.min(Vec4::ZERO))
    })
}
