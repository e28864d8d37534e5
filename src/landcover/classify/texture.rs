//! Texture features of a grey image whose values run from 0 to 1: Haralick's statistics of the grey-level co-occurrence
//! matrix (GLCM), a histogram of oriented gradients (HOG), and rotation-invariant uniform local binary patterns (LBP).

use std::f32::consts::{PI, TAU};

use glam::Vec2;
use rayon::prelude::*;

use crate::raster::Grid;

/// The co-occurrence matrix's number of grey levels, and the radius of its 15 × 15 window.
const GLCM_LEVELS: usize = 32;
const GLCM_RADIUS: usize = 7;
const HOG_BINS: usize = 6;

/// Reads a pixel, with its coordinates clamped to the grid.
fn clamped(grid: &Grid, x: isize, y: isize) -> f32 {
    grid[[x.clamp(0, grid.width() as isize - 1) as usize, y.clamp(0, grid.height() as isize - 1) as usize]]
}

/// The mean over the square of this radius.
pub fn box_mean(grid: &Grid, radius: usize) -> Grid {
    let [width, height] = grid.size();
    let side = 2 * radius + 1;
    let mut cells = vec![0.0; width * height];
    cells.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        let mut columns = vec![0.0; width];
        for other in (y..y + side).map(|at| at.saturating_sub(radius).min(height - 1)) {
            for (sum, cell) in columns.iter_mut().zip(&grid.cells()[other * width..]) {
                *sum += cell;
            }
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

/// GLCM contrast, homogeneity, correlation, energy and entropy, of the pairs of each pixel with those east and south of
/// it.
pub fn glcm_features(grey: &Grid) -> Vec<Grid> {
    const PAIRS: usize = 2 * (2 * GLCM_RADIUS + 1) * (2 * GLCM_RADIUS + 1);
    let [width, height] = grey.size();
    let levels = grey.map(|value| (value * GLCM_LEVELS as f32).floor().clamp(0.0, GLCM_LEVELS as f32 - 1.0));
    let pairs_at = |x: usize, y: usize| {
        [[(x + 1).min(width - 1), y], [x, (y + 1).min(height - 1)]].map(|next| (levels[[x, y]], levels[next]))
    };
    // What is linear in the matrix is a mean over the pairs themselves.
    let mean = |term: fn(f32, f32) -> f32| {
        box_mean(
            &Grid::from_fn(grey.size(), |x, y| pairs_at(x, y).map(|(i, j)| term(i, j)).iter().sum::<f32>() / 2.0),
            GLCM_RADIUS,
        )
    };
    let contrast = mean(|i, j| (i - j) * (i - j));
    let homogeneity = mean(|i, j| 1.0 / (1.0 + (i - j).abs()));
    let variance =
        mean(|i, j| (i * i + j * j) / 2.0).zip(&mean(|i, j| (i + j) / 2.0), |square, mean| square - mean * mean);
    let correlation = contrast.zip(&variance, |contrast, variance| 1.0 - contrast / (2.0 * variance).max(1e-2));

    // The rest follow the matrix as the window slides along a row.
    let bins: Vec<[u16; 2]> = (0..width * height)
        .into_par_iter()
        .map(|at| pairs_at(at % width, at / width).map(|(i, j)| (i * GLCM_LEVELS as f32 + j) as u16))
        .collect();
    let terms = Vec::from_iter(
        (0..=PAIRS)
            .map(|count| count as f64 / PAIRS as f64)
            .map(|share| glam::DVec2::new(share * share, -share * share.max(1e-9).ln())),
    );
    let row = |y: usize| {
        let mut counts = vec![0usize; GLCM_LEVELS * GLCM_LEVELS];
        let mut sums = glam::DVec2::ZERO;
        let mut slide = |x: usize, by: isize| {
            let rows = (y..=y + 2 * GLCM_RADIUS).map(|at| at.saturating_sub(GLCM_RADIUS).min(height - 1));
            for bin in rows.flat_map(|row| bins[row * width + x.saturating_sub(GLCM_RADIUS).min(width - 1)]) {
                let count = &mut counts[usize::from(bin)];
                sums += terms[count.wrapping_add_signed(by)] - terms[*count];
                *count = count.wrapping_add_signed(by);
            }
            sums
        };
        for x in 0..2 * GLCM_RADIUS {
            slide(x, 1);
        }
        Vec::from_iter((0..width).map(|x| {
            let window = slide(x + 2 * GLCM_RADIUS, 1);
            slide(x, -1);
            window.as_vec2()
        }))
    };
    let sums: Vec<Vec2> = (0..height).into_par_iter().flat_map_iter(row).collect();
    let [energy, entropy] = [0, 1].map(|which| Grid::new(width, sums.iter().map(|sum| sum[which]).collect()));
    vec![contrast, homogeneity, correlation, energy, entropy]
}

/// HOG: the mean magnitude of the gradient within 9 × 9, and then its share in each orientation bin, from east through
/// south.
pub fn hog_features(grey: &Grid) -> Vec<Grid> {
    let gradient = |x, y| Vec2::from(grey.gradient(x, y, [1.0; 2]));
    let magnitude = Grid::from_fn(grey.size(), |x, y| gradient(x, y).length());
    let bin = Grid::from_fn(grey.size(), |x, y| {
        ((gradient(x, y).to_angle() / PI + 1.0) * HOG_BINS as f32).round() % HOG_BINS as f32
    });
    let total = box_mean(&magnitude, 4);
    let share = |which: usize| {
        box_mean(&magnitude.zip(&bin, |magnitude, bin| magnitude * f32::from(bin == which as f32)), 4)
            .zip(&total, |own, total| own / (total + 1e-6))
    };
    [total.clone()].into_iter().chain((0..HOG_BINS).map(share)).collect()
}

/// LBP at radii of 1, 2, 4 and 8: how many of eight points around are brighter, or 9 if they lie in more than one arc.
pub fn lbp_features(grey: &Grid) -> Vec<Grid> {
    let patterns = |radius: f32| {
        let ring: [_; 8] =
            std::array::from_fn(|point| (Vec2::from_angle(TAU * point as f32 / 8.0) * radius).round().as_ivec2());
        Grid::from_fn(grey.size(), |x, y| {
            let is_brighter =
                |by: &glam::IVec2| clamped(grey, x as isize + by.x as isize, y as isize + by.y as isize) > grey[[x, y]];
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
        let stripes = Grid::from_fn([40; 2], |x, _| (8.5 + 4.0 * (x % 2) as f32) / GLCM_LEVELS as f32);
        let found = glcm_features(&stripes).into_iter().map(|plane| plane[[20, 20]]);
        for (found, expected) in found.zip([8.0, 0.6, 0.0, 0.25, 4f32.ln()]) {
            assert!((found - expected).abs() < 0.005, "{found} is not {expected}");
        }
        assert_eq!(Vec::from_iter(lbp_features(&stripes).iter().map(|plane| plane[[20, 20]])), [9.0, 9.0, 9.0, 0.0]);

        let ramp = Grid::from_fn([40; 2], |_, y| 0.01 * y as f32);
        let found = hog_features(&ramp).into_iter().map(|plane| plane[[20, 20]]);
        assert!(
            found.zip([0.01, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0]).all(|(found, expected)| (found - expected).abs() < 1e-3)
        );
        assert!(lbp_features(&ramp).iter().all(|plane| plane[[20, 20]] == 3.0));
    }
}
