//! Carries colour downhill with the flow of water, as sediment carries the colour of the rock that it came from.

use glam::{Vec3, Vec4};

use super::Grid;
use super::drainage::{Drainage, share_downhill};
use crate::task::{Cancelled, Task};

/// The mean colour of the ground that drains through each cell, as red, green and blue, and the amount of it. Steep
/// ground gives more, and what it gives dwindles by a factor of e over `distance` metres. The amount is 1 at the foot
/// of a long, even slope of 45°, and more where water gathers.
pub fn carry_downhill(
    heights: &Grid,
    colors: [&Grid; 3],
    extent: [f32; 2],
    distance: f32,
    task: &Task,
) -> Result<[Grid; 4], Cancelled> {
    task.progress("Carrying colour", 0.0)?;
    let spacing = heights.spacing(extent);
    let drained = Drainage::new(heights, spacing, f32::MIN, 0).breached(heights, |_, _| 0.0);
    task.progress("Carrying colour", 0.5)?;
    // A step is to a side or to a corner.
    let kept = (-1.2 * spacing[0] / distance).exp();
    let slopes = heights.slopes(spacing);
    let given = |cell: usize| {
        Vec3::from(colors.map(|channel| channel[cell])).extend(1.0)
            * (1.0 - kept).max(1e-6)
            * slopes[cell].clamp(1e-3, 1.0)
    };
    let mut loads: Vec<Vec4> = (0..heights.cells().len()).map(given).collect();
    share_downhill(&drained, spacing, |cell, next, share, total| {
        let passed = loads[cell] * (kept * share / total);
        loads[next] += passed;
    });
    let mean = |channel: usize| heights.with_cells(|cell| loads[cell][channel] / loads[cell].w);
    Ok([mean(0), mean(1), mean(2), heights.with_cells(|cell| loads[cell].w)])
}
