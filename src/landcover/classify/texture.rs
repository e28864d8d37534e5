//! Measures of the texture around each pixel of a grey picture, whose values run from 0 to 1.

use std::f32::consts::{PI, TAU};

use glam::Vec2;
use rayon::prelude::*;

use crate::raster::Grid;

/// Of the co-occurrence matrix: its grey levels, and the radius of its 15 × 15 window.
const LEVELS: usize = 32;
const RADIUS: usize = 7;
const ORIENTATIONS: usize = 6;

/// Beyond the edge, the nearest pixel stands in.
fn held(grid: &Grid, x: isize, y: isize) -> f32 {
    grid[[x.clamp(0, grid.width() as isize - 1) as usize, y.clamp(0, grid.height() as isize - 1) as usize]]
}

/// The mean over the square of this radius.
pub fn mean_around(grid: &Grid, radius: usize) -> Grid {
    let ([width, height], side) = (grid.size(), 2 * radius + 1);
    let mut cells = vec![0.0; width * height];
    cells.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        let mut columns = vec![0.0; width];
        for other in (y..y + side).map(|at| at.saturating_sub(radius).min(height - 1)) {
            columns.iter_mut().zip(&grid.cells()[other * width..]).for_each(|(sum, cell)| *sum += cell);
        }
        let column = |at: usize| f64::from(columns[at.saturating_sub(radius).min(width - 1)]);
        let mut sum: f64 = (0..side).map(column).sum();
        for (x, mean) in row.iter_mut().enumerate() {
            *mean = sum as f32 / (side * side) as f32;
            sum += column(x + side) - column(x);
        }
    });
    Grid::new(width, cells)
}

/// Contrast, homogeneity, correlation, energy and entropy, of the pairs of each pixel with those east and south of it.
pub fn co_occurrence(grey: &Grid) -> Vec<Grid> {
    const PAIRS: usize = 2 * (2 * RADIUS + 1) * (2 * RADIUS + 1);
    let ([width, height], levels) =
        (grey.size(), grey.map(|value| (value * LEVELS as f32).floor().clamp(0.0, LEVELS as f32 - 1.0)));
    let pairs_at = |x: usize, y: usize| {
        [[(x + 1).min(width - 1), y], [x, (y + 1).min(height - 1)]].map(|next| (levels[[x, y]], levels[next]))
    };
    // What is linear in the matrix is a mean over the pairs themselves.
    let mean = |term: fn(f32, f32) -> f32| {
        mean_around(
            &Grid::from_fn(grey.size(), |x, y| pairs_at(x, y).map(|(i, j)| term(i, j)).iter().sum::<f32>() / 2.0),
            RADIUS,
        )
    };
    let (contrast, homogeneity) = (mean(|i, j| (i - j) * (i - j)), mean(|i, j| 1.0 / (1.0 + (i - j).abs())));
    let variance =
        mean(|i, j| (i * i + j * j) / 2.0).zip(&mean(|i, j| (i + j) / 2.0), |square, mean| square - mean * mean);
    let correlation = contrast.zip(&variance, |contrast, variance| 1.0 - contrast / (2.0 * variance).max(1e-2));

    // The rest follow the matrix as the window slides along a row.
    let bins: Vec<[u16; 2]> = (0..width * height)
        .into_par_iter()
        .map(|at| pairs_at(at % width, at / width).map(|(i, j)| (i * LEVELS as f32 + j) as u16))
        .collect();
    let terms = Vec::from_iter(
        (0..=PAIRS)
            .map(|count| count as f64 / PAIRS as f64)
            .map(|share| glam::DVec2::new(share * share, -share * share.max(1e-9).ln())),
    );
    let row = |y: usize| {
        let (mut counts, mut sums) = (vec![0usize; LEVELS * LEVELS], glam::DVec2::ZERO);
        let mut slide = |x: usize, by: isize| {
            let rows = (y..=y + 2 * RADIUS).map(|at| at.saturating_sub(RADIUS).min(height - 1));
            for bin in rows.flat_map(|row| bins[row * width + x.saturating_sub(RADIUS).min(width - 1)]) {
                let count = &mut counts[usize::from(bin)];
                sums += terms[count.wrapping_add_signed(by)] - terms[*count];
                *count = count.wrapping_add_signed(by);
            }
            sums
        };
        (0..2 * RADIUS).for_each(|x| _ = slide(x, 1));
        Vec::from_iter((0..width).map(|x| (slide(x + 2 * RADIUS, 1), slide(x, -1)).0.as_vec2()))
    };
    let sums: Vec<Vec2> = (0..height).into_par_iter().flat_map_iter(row).collect();
    let [energy, entropy] = [0, 1].map(|which| Grid::new(width, sums.iter().map(|sum| sum[which]).collect()));
    vec![contrast, homogeneity, correlation, energy, entropy]
}

/// The mean strength of the gradient within 9 × 9, and then the share of it in each band of directions, from east by south.
pub fn oriented_gradients(grey: &Grid) -> Vec<Grid> {
    let gradient = |x, y| Vec2::from(grey.gradient(x, y, [1.0; 2]));
    let strength = Grid::from_fn(grey.size(), |x, y| gradient(x, y).length());
    let band = Grid::from_fn(grey.size(), |x, y| {
        ((gradient(x, y).to_angle() / PI + 1.0) * ORIENTATIONS as f32).round() % ORIENTATIONS as f32
    });
    let total = mean_around(&strength, 4);
    let share = |which: usize| {
        mean_around(&strength.zip(&band, |strength, band| strength * f32::from(band == which as f32)), 4)
            .zip(&total, |own, total| own / (total + 1e-6))
    };
    [total.clone()].into_iter().chain((0..ORIENTATIONS).map(share)).collect()
}

/// For radii of 1, 2, 4 and 8: how many of eight points around are brighter, or 9 if they lie in more than one arc.
pub fn binary_patterns(grey: &Grid) -> Vec<Grid> {
    let patterns = |radius: f32| {
        let ring: [_; 8] =
            std::array::from_fn(|point| (Vec2::from_angle(TAU * point as f32 / 8.0) * radius).round().as_ivec2());
        Grid::from_fn(grey.size(), |x, y| {
            let is_brighter =
                |by: &glam::IVec2| held(grey, x as isize + by.x as isize, y as isize + by.y as isize) > grey[[x, y]];
            let bits = ring.iter().fold(0u8, |bits, by| bits << 1 | u8::from(is_brighter(by)));
            if (bits ^ bits.rotate_left(1)).count_ones() <= 2 { bits.count_ones() as f32 } else { 9.0 }
        })
    };
    [1.0, 2.0, 4.0, 8.0].map(patterns).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stripes_have_the_measures_that_their_definitions_give() {
        // Columns of levels 8 and 12 in turn: half of all pairs differ by 4, and the matrix has four cells.
        let stripes = Grid::from_fn([40; 2], |x, _| (8.5 + 4.0 * (x % 2) as f32) / LEVELS as f32);
        let found = co_occurrence(&stripes).into_iter().map(|plane| plane[[20, 20]]);
        for (found, expected) in found.zip([8.0, 0.6, 0.0, 0.25, 4f32.ln()]) {
            assert!((found - expected).abs() < 0.005, "{found} is not {expected}");
        }
        assert_eq!(Vec::from_iter(binary_patterns(&stripes).iter().map(|plane| plane[[20, 20]])), [9.0, 9.0, 9.0, 0.0]);

        let ramp = Grid::from_fn([40; 2], |_, y| 0.01 * y as f32);
        let found = oriented_gradients(&ramp).into_iter().map(|plane| plane[[20, 20]]);
        assert!(
            found.zip([0.01, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0]).all(|(found, expected)| (found - expected).abs() < 1e-3)
        );
        assert!(binary_patterns(&ramp).iter().all(|plane| plane[[20, 20]] == 3.0));
    }
}
