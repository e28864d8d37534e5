//! Fits a road's heights to the ground by least squares, within a limit on their slope (Lipschitz regression).
//!
//! Dynamic programming solves it exactly: the least cost of the road so far is a convex function of its last height,
//! whose derivative is piecewise linear. Least squares also balances the cut against the fill.

/// A point of the cost's derivative.
#[derive(Clone, Copy)]
struct Knot {
    height: f64,
    derivative: f64,
}

/// The heights nearest to the `targets`, by these weights, whose slope along the line is at most `grade`.
pub fn fit_within_grade(targets: &[f32], weights: &[f32], along: &[f32], grade: f32) -> Vec<f32> {
    let allowance = |index: usize| f64::from(grade) * f64::from(along[index + 1] - along[index]);
    let mut knots = vec![Knot { height: targets[0].into(), derivative: 0.0 }];
    // The derivative's slope beyond its first and last knots.
    let mut outer_slope = 0.0;
    let mut best = Vec::new();
    for (index, (&target, &weight)) in targets.iter().zip(weights).enumerate() {
        for knot in &mut knots {
            knot.derivative += f64::from(weight) * (knot.height - f64::from(target));
        }
        outer_slope += f64::from(weight);
        let next = knots.partition_point(|knot| knot.derivative < 0.0);
        let root = match (next.checked_sub(1).map(|last| knots[last]), knots.get(next).copied()) {
            (Some(a), Some(b)) => a.height - a.derivative * (b.height - a.height) / (b.derivative - a.derivative),
            (Some(end), None) | (None, Some(end)) => end.height - end.derivative / outer_slope,
            (None, None) => unreachable!("there is always a knot"),
        };
        best.push(root);
        if index + 1 < targets.len() {
            // The next height may lie anywhere within the allowance of the best, at no further cost.
            let step = allowance(index);
            for (position, knot) in knots.iter_mut().enumerate() {
                knot.height += if position < next { -step } else { step };
            }
            knots.splice(next..next, [root - step, root + step].map(|height| Knot { height, derivative: 0.0 }));
        }
    }
    for index in (0..best.len() - 1).rev() {
        best[index] = best[index].clamp(best[index + 1] - allowance(index), best[index + 1] + allowance(index));
    }
    best.into_iter().map(|height| height as f32).collect()
}

/// The lowest heights that are nowhere below `floors`, and whose slope is at most `grade`.
pub fn lowest_above(mut floors: Vec<f32>, along: &[f32], grade: f32) -> Vec<f32> {
    let forwards = (1..floors.len()).map(|index| (index, index - 1));
    for (index, before) in forwards.clone().chain(forwards.rev().map(|(index, before)| (before, index))) {
        floors[index] = floors[index].max(floors[before] - grade * (along[index] - along[before]).abs());
    }
    floors
}

/// The mean over `radius` metres on either side of each place, with the ends mirrored through their last values. It is
/// never steeper than the steepest part of what it smooths, and it keeps both ends.
pub fn smoothed(values: &[f32], along: &[f32], radius: f32) -> Vec<f32> {
    const TAPS: i32 = 8;
    let last = values.len() - 1;
    let radius = radius.min(along[last]);
    let within = |distance: f32| {
        let next = along.partition_point(|&own| own < distance).clamp(1, last);
        let share = (distance - along[next - 1]) / (along[next] - along[next - 1]).max(1e-20);
        f64::from(values[next - 1]) + f64::from(values[next] - values[next - 1]) * f64::from(share.clamp(0.0, 1.0))
    };
    let at = |distance: f32| {
        let end = distance.clamp(0.0, along[last]);
        2.0 * within(end) - within(2.0 * end - distance)
    };
    let mean = |&centre: &f32| {
        let tap = |tap: i32| f64::from(TAPS - tap.abs()) * at(centre + radius * tap as f32 / TAPS as f32);
        ((1 - TAPS..TAPS).map(tap).sum::<f64>() / f64::from(TAPS * TAPS)) as f32
    };
    along.iter().map(mean).collect()
}
