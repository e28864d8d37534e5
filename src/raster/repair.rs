//! Mends what measuring and saving do to elevation: spikes, and the terraces of too few levels.

use super::{Grid, blur};
use crate::task::Task;

/// A spike stands out this many times more than all but a twentieth of the cells do.
const SPIKE: f32 = 4.0;

/// Makes voids of the cells that stand far above or below the median around them, and of the cells
/// beside a void, where stereo and radar surveys are at their worst.
pub fn clear_spikes(grid: &mut Grid) {
    let departures = Grid::from_fn(grid.size(), |x, y| {
        // Opposite cells are averaged, so that a steep slope is no departure.
        let pair = |index: isize| {
            let offset = [index % 5 - 2, index / 5 - 2];
            let [a, b] = [offset, offset.map(|step| -step)].map(|offset| grid.beside(y * grid.width() + x, offset));
            Some(0.5 * (grid.cells()[a?] + grid.cells()[b?])).filter(|mean| !mean.is_nan())
        };
        let mut around: Vec<f32> = (0..12).filter_map(pair).collect();
        around.sort_unstable_by(f32::total_cmp);
        around.get(around.len() / 2).map_or(0.0, |median| (grid[[x, y]] - median).abs())
    });
    let mut usual: Vec<f32> =
        departures.cells().iter().copied().filter(|by| *by > 0.0).step_by(grid.cells().len() / 200_000 + 1).collect();
    usual.sort_unstable_by(f32::total_cmp);
    let most = usual.get(usual.len() * 19 / 20).map_or(f32::MAX, |by| SPIKE * by);
    *grid = Grid::from_fn(grid.size(), |x, y| {
        let is_by_void = grid.around(y * grid.width() + x).any(|next| grid.cells()[next].is_nan());
        if is_by_void || departures[[x, y]] > most { f32::NAN } else { grid[[x, y]] }
    });
}

/// The smoothest surface that would round to the same whole numbers, nearly.
pub fn deterraced(codes: &Grid) -> Grid {
    let task = Task::default();
    [24.0, 12.0, 6.0, 6.0, 3.0, 3.0, 1.5, 1.5, 0.8].into_iter().fold(codes.clone(), |smooth, radius| {
        let blurred = blur(&smooth, [radius; 2], &task).unwrap_or(smooth);
        blurred.zip(codes, |height, code| height.clamp(code - 0.5, code + 0.5))
    })
}
