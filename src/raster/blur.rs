//! Separable Gaussian blur, approximated by repeated extended box filters. Its cost does not depend on its radius, and
//! it leaves a plane unchanged right up to the grid's edge.

use super::Grid;
use super::grid::sample_extrapolated;
use crate::task::{Cancelled, Task};

/// Blurs with standard deviations given in cells, along x and along y.
pub fn blur(grid: &Grid, deviation: [f32; 2], task: &Task) -> Result<Grid, Cancelled> {
    task.progress("Blurring", 0.0)?;
    let across = blur_rows(grid, deviation[0]).transposed();
    task.progress("Blurring", 0.5)?;
    Ok(blur_rows(&across, deviation[1]).transposed())
}

/// Four box filters in a row are close to a Gaussian, and cost the same at any width. Each has a
/// fractional tap at either end, which makes the variance exact.
fn blur_rows(grid: &Grid, deviation: f32) -> Grid {
    const PASSES: usize = 4;
    let variance = f64::from(deviation.clamp(0.0, grid.width() as f32)).powi(2) / PASSES as f64;
    let radius = ((12.0 * variance + 1.0).sqrt() / 2.0 - 0.5).floor();
    let taps = 2.0 * radius + 1.0;
    let end_weight = taps * (variance - radius * (radius + 1.0) / 3.0) / (2.0 * ((radius + 1.0).powi(2) - variance));
    let radius = radius as isize;
    grid.map_rows(grid.width(), |from, to| {
        to.copy_from_slice(from);
        for _ in 0..PASSES {
            let before = to.to_vec();
            let at = |i| f64::from(sample_extrapolated(i, before.len(), |i| before[i]));
            let mut sum: f64 = (-radius..=radius).map(at).sum();
            for (i, slot) in (0..).zip(to.iter_mut()) {
                let entering = at(i + radius + 1);
                *slot = ((sum + end_weight * (at(i - radius - 1) + entering)) / (taps + 2.0 * end_weight)) as f32;
                sum += entering - at(i - radius);
            }
        }
    })
}
