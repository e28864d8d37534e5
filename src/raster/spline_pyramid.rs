//! A mip pyramid of cubic B-spline coefficients, which makes a grid a smooth function at any footprint.
//!
//! Dachsbacher, Bolch and Stamminger (2006, §4.2) upsample elevation with a cubic B-spline. Used on the samples
//! directly it would blur them, so they are prefiltered: the coefficients are solved to pass through them.

use super::Grid;
use super::grid::sample_extrapolated;

pub struct SplinePyramid {
    /// Sample `i` of one level lies on sample `2i` of the level before.
    levels: Vec<Grid>,
}

impl SplinePyramid {
    pub fn new(mut grid: Grid) -> Self {
        let mut levels = vec![coefficients(&grid)];
        while grid.width().max(grid.height()) > 2 {
            grid = filter_separably(&grid, |count| count / 2 + 1, downsample);
            levels.push(coefficients(&grid));
        }
        Self { levels }
    }

    /// Rebuilds a pyramid from what [`Self::levels`] gave.
    pub fn from_levels(levels: Vec<Grid>) -> Self {
        Self { levels }
    }

    pub fn size(&self) -> [usize; 2] {
        self.levels[0].size()
    }

    /// The coefficients of each level, the finest first.
    pub fn levels(&self) -> &[Grid] {
        &self.levels
    }

    pub fn bytes(&self) -> usize {
        self.levels.iter().map(|level| size_of_val(level.cells())).sum()
    }

    /// A rectangle of coefficients whose first is at `corner`, which may lie off the grid.
    pub fn window(&self, level: usize, corner: [isize; 2], [across, down]: [usize; 2]) -> Vec<f32> {
        let grid = &self.levels[level.min(self.levels.len() - 1)];
        let [width, height] = grid.size();
        let at = |x, y| sample_extrapolated(y, height, |y| sample_extrapolated(x, width, |x| grid[[x, y]]));
        (0..across * down).map(|i| at(corner[0] + (i % across) as isize, corner[1] + (i / across) as isize)).collect()
    }
}

fn filter_separably(grid: &Grid, resized: impl Fn(usize) -> usize, filter: fn(&[f32], &mut [f32])) -> Grid {
    let pass = |grid: &Grid| grid.map_rows(resized(grid.width()), filter).transposed();
    pass(&pass(grid))
}

fn coefficients(grid: &Grid) -> Grid {
    filter_separably(grid, |count| count, prefilter)
}

/// Coefficients that depend on no sample more than two away, so that tiles made apart agree. The spline
/// misses a wave of four samples by 4%, and one of eight by 0.1%.
pub fn local_coefficients(grid: &Grid) -> Grid {
    // The first three terms of the series for `prefilter`: 1 − δ²/6 + δ⁴/36.
    let filter = |from: &[f32], to: &mut [f32]| {
        for (i, slot) in to.iter_mut().enumerate() {
            let rise = |offset: isize| sample_extrapolated(i as isize + offset, from.len(), |i| from[i]) - from[i];
            *slot = from[i] + (rise(-2) + rise(2) - 10.0 * (rise(-1) + rise(1))) / 36.0;
        }
    };
    filter_separably(grid, |count| count, filter)
}

/// Keeps every second sample, after a binomial filter has removed what they could not hold.
fn downsample(from: &[f32], to: &mut [f32]) {
    for (i, slot) in to.iter_mut().enumerate() {
        let at = |offset: isize| sample_extrapolated(2 * i as isize + offset, from.len(), |i| from[i]);
        *slot = (at(-2) + at(2) + 4.0 * (at(-1) + at(1)) + 6.0 * at(0)) / 16.0;
    }
}

/// Solves `(c[i−1] + 4c[i] + c[i+1]) / 6 = f[i]` by the Thomas algorithm. The ends are natural: `c = f`.
fn prefilter(samples: &[f32], c: &mut [f32]) {
    c.copy_from_slice(samples);
    let last = samples.len() - 1;
    let mut pivots = vec![0.0; samples.len()];
    for i in 1..last {
        pivots[i] = 1.0 / (4.0 - pivots[i - 1]);
        c[i] = (6.0 * samples[i] - c[i - 1]) * pivots[i];
    }
    for i in (1..last).rev() {
        c[i] -= pivots[i] * c[i + 1];
    }
}
