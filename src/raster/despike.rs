//! Removes spikes from measured elevation, by comparing each cell with a median of its 5 × 5 neighbourhood.

use super::Grid;

/// A spike's residual is more than this many times the 95th percentile of all residuals.
const SPIKE_FACTOR: f32 = 4.0;

/// Makes voids of the cells that stand far above or below the median around them, and of the cells
/// beside a void, where stereo and radar surveys are at their worst.
pub fn despike(grid: &mut Grid) {
    let residuals = Grid::from_fn(grid.size(), |x, y| {
        // Opposite cells are averaged, so that a steep slope has no residual.
        let pair = |index: isize| {
            let offset = [index % 5 - 2, index / 5 - 2];
            let [a, b] = [offset, offset.map(|step| -step)].map(|offset| grid.beside(y * grid.width() + x, offset));
            Some(0.5 * (grid.cells()[a?] + grid.cells()[b?])).filter(|mean| !mean.is_nan())
        };
        let mut around: Vec<f32> = (0..12).filter_map(pair).collect();
        around.sort_unstable_by(f32::total_cmp);
        around.get(around.len() / 2).map_or(0.0, |median| (grid[[x, y]] - median).abs())
    });
    let mut sample: Vec<f32> = residuals
        .cells()
        .iter()
        .copied()
        .filter(|residual| *residual > 0.0)
        .step_by(grid.cells().len() / 200_000 + 1)
        .collect();
    sample.sort_unstable_by(f32::total_cmp);
    let threshold = sample.get(sample.len() * 19 / 20).map_or(f32::MAX, |residual| SPIKE_FACTOR * residual);
    *grid = Grid::from_fn(grid.size(), |x, y| {
        let is_by_void = grid.around(y * grid.width() + x).any(|next| grid.cells()[next].is_nan());
        if is_by_void || residuals[[x, y]] > threshold { f32::NAN } else { grid[[x, y]] }
    });
}
