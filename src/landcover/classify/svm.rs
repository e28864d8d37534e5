//! A one-against-rest support vector machine with a Gaussian (RBF) kernel, to compare the forest with.
//!
//! The kernel has 1 added in place of a bias, so the dual can be solved by coordinate descent (Hsieh et al. 2008).

use rayon::prelude::*;

use super::random_forest::ExampleTable;

/// The most examples that it is trained on. Its cost grows with the square of this.
pub const MAX_EXAMPLES: usize = 3000;
/// The soft margin's penalty, C.
const PENALTY: f32 = 4.0;
const SWEEPS: usize = 60;

/// Trains on `train`, and predicts a class for each example of `test`.
pub fn predict(train: &ExampleTable, test: &ExampleTable) -> Vec<u8> {
    let rows = |examples: &ExampleTable, limit: usize| {
        Vec::from_iter(
            (0..examples.classes.len().min(limit))
                .map(|row| Vec::from_iter(examples.columns.iter().map(|column| i32::from(column.values[row])))),
        )
    };
    let supports = rows(train, MAX_EXAMPLES);
    // Bytes are quantiles, so each has about the variance of an even spread.
    let gamma = 12.0 / (256.0 * 256.0 * train.columns.len() as f32);
    let similarity = |row: &Vec<i32>| {
        let squared = |other: &Vec<i32>| row.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum::<i32>() as f32;
        Vec::from_iter(supports.iter().map(|other| 1.0 + (-gamma * squared(other)).exp()))
    };
    let kernel: Vec<Vec<f32>> = supports.par_iter().map(similarity).collect();
    let solve = |class: usize| {
        // Each support's multiplier times its sign, and the decision there.
        let mut weights = vec![0.0f32; supports.len()];
        let mut decisions = vec![0.0f32; supports.len()];
        for at in (0..SWEEPS).flat_map(|_| 0..supports.len()) {
            let sign = if usize::from(train.classes[at]) == class { 1.0 } else { -1.0 };
            let change = sign
                * (sign * weights[at] + (1.0 - sign * decisions[at]) / kernel[at][at]).clamp(0.0, PENALTY)
                - weights[at];
            if change.abs() > 1e-5 {
                weights[at] += change;
                for (decision, similarity) in decisions.iter_mut().zip(&kernel[at]) {
                    *decision += change * similarity;
                }
            }
        }
        weights
    };
    let machines: Vec<Vec<f32>> = (0..train.class_count).into_par_iter().map(solve).collect();
    let decide = |row: &Vec<i32>| {
        let own = similarity(row);
        let decisions = machines
            .iter()
            .map(|weights| weights.iter().zip(&own).map(|(weight, similarity)| weight * similarity).sum::<f32>());
        (0..=u8::MAX).zip(decisions).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(class, _)| class)
    };
    rows(test, usize::MAX).par_iter().map(decide).collect()
}
