//! Summed-area tables (Crow 1984), which give the sum over any rectangle of a grid in four reads, and least-squares
//! plane fits made from them.

use std::num::Wrapping;
use std::ops::{Add, Range, Sub};

/// A summed-area table of `N` quantities at once. `f32` would lose a small rectangle in the sum of a large grid, so `T`
/// is `f64`, or a wrapping integer, whose differences are exact.
pub struct SummedAreaTable<T, const N: usize> {
    /// The table has one more column and row than the grid, and its first of each holds zeros.
    width: usize,
    sums: Vec<[T; N]>,
}

impl<T: Copy + Default + Add<Output = T> + Sub<Output = T>, const N: usize> SummedAreaTable<T, N> {
    pub fn new([width, height]: [usize; 2], cell: impl Fn(usize, usize) -> [T; N]) -> Self {
        let mut sums = vec![[T::default(); N]; (width + 1) * (height + 1)];
        for y in 0..height {
            let mut row = [T::default(); N];
            for x in 0..width {
                let here = cell(x, y);
                let above = sums[y * (width + 1) + x + 1];
                row = std::array::from_fn(|index| row[index] + here[index]);
                sums[(y + 1) * (width + 1) + x + 1] = std::array::from_fn(|index| row[index] + above[index]);
            }
        }
        Self { width: width + 1, sums }
    }

    pub fn sum(&self, columns: Range<usize>, rows: Range<usize>) -> [T; N] {
        let across = |y: usize, index: usize| {
            self.sums[y * self.width + columns.end][index] - self.sums[y * self.width + columns.start][index]
        };
        std::array::from_fn(|index| across(rows.end, index) - across(rows.start, index))
    }
}

impl<const N: usize> SummedAreaTable<Wrapping<u32>, N> {
    /// The table row by row, with one more column and row than the grid has.
    pub fn into_texels(self) -> Vec<[u32; N]> {
        self.sums.into_iter().map(|sums| sums.map(|sum| sum.0)).collect()
    }
}

/// Tables of h, h², x·h and y·h, which give the least-squares plane through any square of heights, and its residual.
pub struct HeightMoments(SummedAreaTable<f64, 4>);

pub struct PlaneFit {
    /// The rise for each column and for each row.
    pub gradient: [f64; 2],
    /// The standard deviation of the heights about the plane.
    pub deviation: f64,
}

impl HeightMoments {
    pub fn new(size: [usize; 2], height: impl Fn(usize, usize) -> f32) -> Self {
        let datum = f64::from(height(0, 0));
        Self(SummedAreaTable::new(size, |x, y| {
            let rise = f64::from(height(x, y)) - datum;
            [rise, rise * rise, x as f64 * rise, y as f64 * rise]
        }))
    }

    /// Fits a plane to a square of samples. `side` is at least 2.
    pub fn fit_plane(&self, [left, top]: [usize; 2], side: usize) -> PlaneFit {
        let count = (side * side) as f64;
        let [mean, square, by_x, by_y] = self.0.sum(left..left + side, top..top + side).map(|sum| sum / count);
        // The variance of a whole number from 0 to side − 1.
        let variance = (count - 1.0) / 12.0;
        let slope = |moment: f64, first: usize| (moment - mean * (first as f64 + (side - 1) as f64 / 2.0)) / variance;
        let gradient = [slope(by_x, left), slope(by_y, top)];
        let explained = (gradient[0].powi(2) + gradient[1].powi(2)) * variance;
        PlaneFit { gradient, deviation: (square - mean * mean - explained).max(0.0).sqrt() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_sums_are_exact_far_past_overflow() {
        let cell = |x: usize, y: usize| (x * 7919 + y * 104_729) as u32 % 50_000_000;
        let table = SummedAreaTable::new([300, 200], |x, y| [Wrapping(cell(x, y))]);
        let direct: u32 = (290..297).flat_map(|x| (190..199).map(move |y| cell(x, y))).sum();
        assert_eq!(table.sum(290..297, 190..199), [Wrapping(direct)]);
    }

    #[test]
    fn a_steep_high_plane_is_smooth_and_a_chessboard_on_it_is_not() {
        let plane = |x: usize, y: usize| 8000.0 + 3.0 * x as f32 - 0.5 * y as f32;
        let smooth = HeightMoments::new([40, 40], plane).fit_plane([31, 17], 4);
        assert!(smooth.deviation < 1e-4 && smooth.gradient == [3.0, -0.5]);
        let rough =
            HeightMoments::new([40, 40], |x, y| plane(x, y) + [0.25, -0.25][(x + y) % 2]).fit_plane([31, 17], 4);
        assert!((rough.deviation - 0.25).abs() < 1e-6 && rough.gradient == [3.0, -0.5]);
    }
}
