//! Interpolates land from sketched curves and spot heights, with multiquadric radial basis functions (Hardy 1971).
//!
//! The surface is a sum of hyperboloids, one on each sample of the sketch, weighted so that it passes through them all.
//! It needs no grid to solve, so every resolution gives the same land.

use glam::Vec2;
use rayon::prelude::*;

use super::path::interpolated;
use super::{Curve, Ground, PathPoint};
use crate::raster::Grid;
use crate::task::{Cancelled, Task};

/// The curves are sampled at about this many places in all. The solve takes time that grows with its cube.
const CURVE_SAMPLES: f32 = 700.0;
const MAX_SAMPLES: usize = 1500;

/// A place of the sketch, and how far above the ground it is.
struct SketchSample {
    place: Vec2,
    offset: f64,
}

/// What to add to the ground so that it passes through the sketch. A curve without any height holds the ground as it
/// is. `rounding` is the radius in metres to which peaks and crests are rounded.
pub fn sketched_offsets(
    paths: &[Vec<PathPoint>],
    rounding: f32,
    ground: &Ground<'_>,
    task: &Task,
) -> Result<Grid, Cancelled> {
    let (samples, spacing) = samples_of(paths, ground);
    // Everything is in units of the world's size, which keeps the matrix well scaled.
    let unit = f64::from(ground.extent[0].max(ground.extent[1]));
    let cone = |a: Vec2, b: Vec2| f64::from(a.distance(b)) / unit;
    // Narrower cones than the spacing would show as beads along a curve.
    let tip = (f64::from(rounding.max(spacing)) / unit).min(0.25);
    let basis = |a: Vec2, b: Vec2| (cone(a, b).powi(2) + tip * tip).sqrt();
    // The last unknown is a constant, and the last equation makes the weights sum to 0, which levels the far land.
    let count = samples.len();
    let row = |(index, sample): (usize, &SketchSample)| {
        let mut row = Vec::from_iter(samples.iter().map(|other| basis(sample.place, other.place)));
        // A little slack, without which two close samples of unlike heights would throw the land far out around them.
        row[index] -= 2e-3 * tip;
        row.extend([1.0, sample.offset]);
        row
    };
    let mut rows = Vec::from_iter(samples.iter().enumerate().map(row));
    rows.push([vec![1.0; count], vec![0.0; 2]].concat());
    let weights = if count == 0 { vec![0.0] } else { solve(rows, task)? };
    task.progress("Interpolating", 0.9)?;
    Ok(ground.heights.with_cells(|cell| {
        let place = ground.place_of(cell);
        let sum: f64 = samples.iter().zip(&weights).map(|(sample, weight)| weight * basis(place, sample.place)).sum();
        (sum + weights[count]) as f32
    }))
}

/// Gives the samples, and their spacing along curves. Spot heights come first, and win over a curve that passes by.
fn samples_of(paths: &[Vec<PathPoint>], ground: &Ground<'_>) -> (Vec<SketchSample>, f32) {
    let sides = paths.iter().flat_map(|path| path.windows(2));
    let length: f32 = sides.map(|pair| pair[0].place.distance(pair[1].place)).sum();
    let spacing = (length / CURVE_SAMPLES).max(ground.extent[0].max(ground.extent[1]) / 150.0);
    let mut drawn = Vec::new();
    let mut between = Vec::new();
    for path in paths {
        let is_closed = path.len() > 3 && path[0].place == path[path.len() - 1].place;
        let curve = Curve::through(&path[..path.len() - usize::from(is_closed)], is_closed, spacing);
        let pins = curve.pins(path);
        let heights = (!pins.is_empty()).then(|| interpolated(&curve.along(), &pins, |t| t));
        for (index, &place) in curve.places.iter().enumerate() {
            let offset = heights.as_ref().map_or(0.0, |heights| (heights[index] - ground.height_at(place)).into());
            let is_drawn = path.len() == 1 || pins.iter().any(|&(pin, _)| pin == index);
            if is_drawn { &mut drawn } else { &mut between }.push(SketchSample { place, offset });
        }
    }
    let candidates = drawn.into_iter().chain(between).collect::<Vec<_>>();
    let mut apart = 0.4 * spacing;
    loop {
        let mut kept: Vec<SketchSample> = Vec::new();
        for &SketchSample { place, offset } in &candidates {
            if kept.len() <= MAX_SAMPLES && kept.iter().all(|other| other.place.distance(place) > apart) {
                kept.push(SketchSample { place, offset });
            }
        }
        if kept.len() <= MAX_SAMPLES {
            return (kept, spacing);
        }
        apart *= 1.5;
    }
}

/// Gaussian elimination with partial pivoting. Each row ends with its right-hand side.
fn solve(mut rows: Vec<Vec<f64>>, task: &Task) -> Result<Vec<f64>, Cancelled> {
    let count = rows.len();
    for column in 0..count {
        task.progress("Interpolating", 0.9 * column as f32 / count as f32)?;
        let largest = (column..count).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()));
        rows.swap(column, largest.unwrap_or(column));
        let (above, below) = rows.split_at_mut(column + 1);
        let pivot = &above[column];
        below.par_iter_mut().with_min_len(64).for_each(|row| {
            let factor = row[column] / pivot[column];
            row[column..].iter_mut().zip(&pivot[column..]).for_each(|(own, pivot)| *own -= factor * pivot);
        });
    }
    let mut unknowns = vec![0.0; count];
    for (index, row) in rows.iter().enumerate().rev() {
        let known: f64 = (index + 1..count).map(|column| row[column] * unknowns[column]).sum();
        unknowns[index] = (row[count] - known) / row[index];
    }
    Ok(unknowns)
}
