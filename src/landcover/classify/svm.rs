//! A support vector machine with a Gaussian kernel, one class against the rest, to compare the forest with.
//!
//! The kernel has 1 added in place of a bias, so the dual can be solved a coordinate at a time (Hsieh et al. 2008).

use rayon::prelude::*;

use super::forest::Examples;

/// Its cost grows with the square of this.
pub const MOST_EXAMPLES: usize = 3000;
/// The C of the literature.
const STRICTNESS: f32 = 4.0;
const SWEEPS: usize = 60;

/// Learns from the first, and gives a class for each of the second.
pub fn predict(known: &Examples, asked: &Examples) -> Vec<u8> {
    let rows = |it: &Examples, most: usize| {
        Vec::from_iter(
            (0..it.classes.len().min(most))
                .map(|row| Vec::from_iter(it.columns.iter().map(|(_, column)| i32::from(column[row])))),
        )
    };
    let supports = rows(known, MOST_EXAMPLES);
    // Bytes are quantiles, so each has about the variance of an even spread.
    let gamma = 12.0 / (256.0 * 256.0 * known.columns.len() as f32);
    let likeness = |row: &Vec<i32>| {
        let squared = |other: &Vec<i32>| row.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum::<i32>() as f32;
        Vec::from_iter(supports.iter().map(|other| 1.0 + (-gamma * squared(other)).exp()))
    };
    let kernel: Vec<Vec<f32>> = supports.par_iter().map(likeness).collect();
    let solve = |class: usize| {
        // Each support's multiplier times its sign, and the decision there.
        let (mut weights, mut decisions) = (vec![0.0f32; supports.len()], vec![0.0f32; supports.len()]);
        for at in (0..SWEEPS).flat_map(|_| 0..supports.len()) {
            let sign = if usize::from(known.classes[at]) == class { 1.0 } else { -1.0 };
            let change = sign
                * (sign * weights[at] + (1.0 - sign * decisions[at]) / kernel[at][at]).clamp(0.0, STRICTNESS)
                - weights[at];
            if change.abs() > 1e-5 {
                weights[at] += change;
                decisions.iter_mut().zip(&kernel[at]).for_each(|(decision, likeness)| *decision += change * likeness);
            }
        }
        weights
    };
    let machines: Vec<Vec<f32>> = (0..known.class_count).into_par_iter().map(solve).collect();
    let decide = |row: &Vec<i32>| {
        let own = likeness(row);
        let decisions = machines
            .iter()
            .map(|weights| weights.iter().zip(&own).map(|(weight, likeness)| weight * likeness).sum::<f32>());
        (0..=u8::MAX).zip(decisions).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(class, _)| class)
    };
    rows(asked, usize::MAX).par_iter().map(decide).collect()
}
