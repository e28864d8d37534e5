//! [`Grid`], a row-major 2D array of floats, with its neighbourhood, interpolation and resampling operations.

use std::fmt;
use std::ops::{Index, IndexMut};

use glam::Vec2;
use rayon::prelude::*;

const MAX_CELLS: u64 = 1 << 30;

/// The offsets east and south to a cell's neighbours.
pub const NEIGHBOUR_OFFSETS: [[isize; 2]; 8] = [[1, 0], [0, 1], [1, 1], [-1, 1], [-1, 0], [0, -1], [-1, -1], [1, -1]];

/// Less work than this is not worth handing to another thread.
const CELLS_PER_THREAD: usize = 8192;

#[derive(Debug, thiserror::Error)]
#[error("{0} x {1} is more than the limit of 2^30 ({MAX_CELLS}) cells in one raster")]
pub struct TooManyCells(u32, u32);

pub fn check_size(width: u32, height: u32) -> Result<(), TooManyCells> {
    if u64::from(width) * u64::from(height) > MAX_CELLS { Err(TooManyCells(width, height)) } else { Ok(()) }
}

/// A row-major array of samples. It is never empty.
#[derive(Clone, PartialEq)]
pub struct Grid {
    width: usize,
    height: usize,
    cells: Vec<f32>,
}

impl Grid {
    /// `cells` holds whole rows.
    pub fn new(width: usize, cells: Vec<f32>) -> Self {
        assert!(width > 0 && !cells.is_empty() && cells.len().is_multiple_of(width));
        Self { width, height: cells.len() / width, cells }
    }

    pub fn from_fn([width, height]: [usize; 2], cell: impl Fn(usize, usize) -> f32 + Sync) -> Self {
        let mut cells = vec![0.0; width * height];
        cells.par_chunks_mut(width).with_min_len(CELLS_PER_THREAD / width).enumerate().for_each(|(y, row)| {
            for (x, slot) in row.iter_mut().enumerate() {
                *slot = cell(x, y);
            }
        });
        Self::new(width, cells)
    }

    pub fn filled(size: [usize; 2], value: f32) -> Self {
        Self::new(size[0], vec![value; size[0] * size[1]])
    }

    /// A grid of this one's size, from a function of each cell's index.
    pub fn with_cells(&self, cell: impl Fn(usize) -> f32 + Sync) -> Self {
        Self::from_fn(self.size(), |x, y| cell(y * self.width + x))
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn size(&self) -> [usize; 2] {
        [self.width, self.height()]
    }

    pub fn cells(&self) -> &[f32] {
        &self.cells
    }

    pub fn cells_mut(&mut self) -> &mut [f32] {
        &mut self.cells
    }

    /// The distance between samples when the grid spans `extent`.
    pub fn spacing(&self, extent: [f32; 2]) -> [f32; 2] {
        let size = self.size();
        [0, 1].map(|axis| extent[axis] / (size[axis].max(2) - 1) as f32)
    }

    /// The lowest and highest samples.
    pub fn range(&self) -> [f32; 2] {
        self.cells.iter().fold([f32::MAX, f32::MIN], |[low, high], &cell| [low.min(cell), high.max(cell)])
    }

    /// Interpolates at a fractional column and row, which are clamped to the grid.
    pub fn bilinear(&self, x: f32, y: f32) -> f32 {
        let split = |at: f32, count: usize| {
            let at = at.clamp(0.0, (count - 1) as f32);
            (at as usize, (at as usize + 1).min(count - 1), at - (at as usize) as f32)
        };
        let (x0, x1, tx) = split(x, self.width);
        let (y0, y1, ty) = split(y, self.height());
        let along = |y| self[[x0, y]] + (self[[x1, y]] - self[[x0, y]]) * tx;
        along(y0) + (along(y1) - along(y0)) * ty
    }

    pub fn map(&self, change: impl Fn(f32) -> f32 + Sync) -> Self {
        Self::from_fn(self.size(), |x, y| change(self[[x, y]]))
    }

    /// Combines this grid, cell by cell, with another of the same size.
    pub fn zip(&self, other: &Self, join: impl Fn(f32, f32) -> f32 + Sync) -> Self {
        Self::from_fn(self.size(), |x, y| join(self[[x, y]], other[[x, y]]))
    }

    pub fn sum(&self) -> f64 {
        self.cells.iter().map(|&cell| f64::from(cell)).sum()
    }

    pub fn mean(&self) -> f32 {
        (self.sum() / self.cells.len() as f64) as f32
    }

    /// A cell's position in metres, east and south of the first.
    #[inline]
    pub fn position(&self, cell: usize, spacing: [f32; 2]) -> Vec2 {
        Vec2::new((cell % self.width) as f32 * spacing[0], (cell / self.width) as f32 * spacing[1])
    }

    /// The index of the cell at an offset from another, if that is on the grid.
    #[inline]
    pub fn beside(&self, cell: usize, [east, south]: [isize; 2]) -> Option<usize> {
        let x = (cell % self.width).wrapping_add_signed(east);
        let next = cell.wrapping_add_signed(south * self.width as isize + east);
        (x < self.width && next < self.cells.len()).then_some(next)
    }

    /// The indices of a cell's neighbours: eight, away from the edge.
    pub fn around(&self, cell: usize) -> impl Iterator<Item = usize> {
        NEIGHBOUR_OFFSETS.into_iter().filter_map(move |offset| self.beside(cell, offset))
    }

    #[inline]
    pub fn is_on_edge(&self, cell: usize) -> bool {
        cell < self.width || cell + self.width >= self.cells.len() || (cell + 1) % self.width < 2
    }

    /// The rise for each metre east and south, by central differences.
    #[inline]
    pub fn gradient(&self, x: usize, y: usize, spacing: [f32; 2]) -> [f32; 2] {
        let span = |at: usize, count: usize| (at.saturating_sub(1), (at + 1).min(count - 1));
        let (west, east) = span(x, self.width);
        let (north, south) = span(y, self.height());
        [
            (self[[east, y]] - self[[west, y]]) / ((east - west).max(1) as f32 * spacing[0]),
            (self[[x, south]] - self[[x, north]]) / ((south - north).max(1) as f32 * spacing[1]),
        ]
    }

    /// The tangent of the slope at each cell.
    pub fn slopes(&self, spacing: [f32; 2]) -> Self {
        Self::from_fn(self.size(), |x, y| Vec2::from(self.gradient(x, y, spacing)).length())
    }

    /// Resamples the same extent to another size, with a separable Catmull-Rom filter that also low-passes when
    /// reducing.
    pub fn resized(&self, size: [usize; 2]) -> Self {
        if size == self.size() {
            return self.clone();
        }
        let pass = |grid: &Self, count: usize| {
            let step = (grid.width - 1) as f32 / (count.max(2) - 1) as f32;
            let stretch = step.max(1.0);
            // Catmull and Rom's kernel, as wide as the coarser of the two grids needs.
            let taps = |index: usize| {
                let centre = index as f32 * step;
                let support = (centre - 2.0 * stretch).ceil() as isize..=(centre + 2.0 * stretch) as isize;
                let weight = |at: isize| match (at as f32 - centre).abs() / stretch {
                    t if t < 1.0 => 1.0 + t * t * (1.5 * t - 2.5),
                    t => -0.5 * (t - 1.0) * (2.0 - t).max(0.0).powi(2),
                };
                let sum: f32 = support.clone().map(weight).sum();
                support.map(|at| (at, weight(at) / sum)).collect()
            };
            let taps: Vec<Vec<(isize, f32)>> = (0..count).map(taps).collect();
            let filter = |from: &[f32], to: &mut [f32]| {
                for (slot, taps) in to.iter_mut().zip(&taps) {
                    *slot = taps
                        .iter()
                        .map(|&(at, weight)| weight * sample_extrapolated(at, from.len(), |at| from[at]))
                        .sum();
                }
            };
            grid.map_rows(count, filter).transposed()
        };
        pass(&pass(self, size[0]), size[1])
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn([self.height(), self.width], |x, y| self[[y, x]])
    }

    /// Turns each row into one of `width` samples.
    pub(super) fn map_rows(&self, width: usize, filter: impl Fn(&[f32], &mut [f32]) + Sync) -> Self {
        let mut cells = vec![0.0; width * self.height()];
        cells
            .par_chunks_mut(width)
            .zip(self.cells.par_chunks(self.width))
            .with_min_len(CELLS_PER_THREAD / width)
            .for_each(|(to, from)| filter(from, to));
        Self::new(width, cells)
    }
}

/// A summary, since the cells would fill pages.
impl fmt::Debug for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} x {} cells in {:?}, with a mean of {}", self.width, self.height, self.range(), self.mean())
    }
}

impl Index<[usize; 2]> for Grid {
    type Output = f32;

    #[inline]
    fn index(&self, [x, y]: [usize; 2]) -> &f32 {
        &self.cells[y * self.width + x]
    }
}

/// By a cell's index, row by row.
impl Index<usize> for Grid {
    type Output = f32;

    #[inline]
    fn index(&self, cell: usize) -> &f32 {
        &self.cells[cell]
    }
}

impl IndexMut<usize> for Grid {
    #[inline]
    fn index_mut(&mut self, cell: usize) -> &mut f32 {
        &mut self.cells[cell]
    }
}

/// Reads a sequence of `count` samples at any index. Beyond each end it is mirrored through its end
/// point, so a slope runs on as a slope and filters leave a plane unchanged right up to its edge.
#[inline]
pub(super) fn sample_extrapolated(index: isize, count: usize, sample: impl Fn(usize) -> f32) -> f32 {
    let last = count as isize - 1;
    let end = index.clamp(0, last);
    if index == end {
        return sample(end as usize);
    }
    2.0 * sample(end as usize) - sample((2 * end - index).clamp(0, last) as usize)
}
