//! Removes the terraces that too few height levels leave, by constrained smoothing: Gaussian blurs of falling radius,
//! each clamped to within half a level of the stored value.

use super::{Grid, blur};
use crate::task::Task;

/// Approximates the smoothest surface that would round to the same whole numbers.
pub fn deterrace(codes: &Grid) -> Grid {
    let task = Task::default();
    [24.0, 12.0, 6.0, 6.0, 3.0, 3.0, 1.5, 1.5, 0.8].into_iter().fold(codes.clone(), |smooth, radius| {
        let blurred = blur(&smooth, [radius; 2], &task).unwrap_or(smooth);
        blurred.zip(codes, |height, code| height.clamp(code - 0.5, code + 0.5))
    })
}
