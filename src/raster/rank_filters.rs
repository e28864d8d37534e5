//! Filters that depend only on the order of a grid's values: histogram equalisation, the median, and greyscale
//! dilation.

use glam::Vec2;
use rayon::prelude::*;

use super::Grid;
use crate::task::{Cancelled, Task};

/// A median over a larger disc takes this many samples of it, evenly spread.
const MAX_MEDIAN_SAMPLES: usize = 113;
const ROWS_PER_REPORT: usize = 64;

/// Each cell's rank among all, from 0 to 1. Equal cells share the middle of their ranks.
pub fn equalize(grid: &Grid, task: &Task) -> Result<Grid, Cancelled> {
    task.progress("Equalising", 0.0)?;
    let mut sorted = grid.cells().to_vec();
    sorted.par_sort_unstable_by(f32::total_cmp);
    task.progress("Equalising", 0.5)?;
    let ranks = |value: f32| sorted.partition_point(|&it| it < value) + sorted.partition_point(|&it| it <= value);
    Ok(grid.map(|value| (ranks(value) as f64 / (2 * sorted.len()) as f64) as f32))
}

/// The median over a disc, whose radius is in cells along x and y. Near the edge the disc shrinks to stay symmetric, so
/// a plane is unchanged.
pub fn median(grid: &Grid, radius: [f32; 2], task: &Task) -> Result<Grid, Cancelled> {
    let offsets = half_disc(Vec2::from(radius).min(Vec2::from(grid.size().map(|count| count as f32))));
    let width = grid.width();
    let mut medians = grid.clone();
    for (band, cells) in medians.cells_mut().chunks_mut(ROWS_PER_REPORT * width).enumerate() {
        task.progress("Taking the median", (band * ROWS_PER_REPORT) as f32 / grid.height() as f32)?;
        cells.par_iter_mut().with_min_len(256).enumerate().for_each_init(Vec::new, |samples, (index, median)| {
            let x = index % width;
            let y = band * ROWS_PER_REPORT + index / width;
            let room = [x.min(width - 1 - x), y.min(grid.height() - 1 - y)];
            let cell = y * width + x;
            samples.clear();
            samples.push(grid[cell]);
            for [east, south] in
                offsets.iter().filter(|[east, south]| east.unsigned_abs() <= room[0] && south.unsigned_abs() <= room[1])
            {
                let step = south * width as isize + east;
                samples.extend([step, -step].map(|step| grid[cell.wrapping_add_signed(step)]));
            }
            let middle = samples.len() / 2;
            *median = *samples.select_nth_unstable_by(middle, f32::total_cmp).1;
        });
    }
    Ok(medians)
}

/// One of each opposite pair of offsets within a disc: all of them if they are few, and otherwise a Fibonacci spiral.
fn half_disc(radius: Vec2) -> Vec<[isize; 2]> {
    let pairs = MAX_MEDIAN_SAMPLES / 2;
    if std::f32::consts::PI * radius.element_product() > MAX_MEDIAN_SAMPLES as f32 {
        let golden_angle = std::f32::consts::PI * (5f32.sqrt() - 1.0) / 2.0;
        let point =
            |index: usize| Vec2::from_angle(golden_angle * index as f32) * ((index + 1) as f32 / pairs as f32).sqrt();
        return (0..pairs).map(|index| (radius * point(index)).round().to_array().map(|at| at as isize)).collect();
    }
    let [across, down] = radius.to_array().map(|cells| cells as isize);
    let square = (0..=down).flat_map(|south| (-across..=across).map(move |east| [east, south]));
    let is_within = |&[east, south]: &[isize; 2]| {
        (Vec2::new(east as f32, south as f32) / radius.max(Vec2::splat(1e-6))).length() <= 1.0
    };
    square.filter(|&[east, south]| south > 0 || east > 0).filter(is_within).collect()
}

/// The greatest value within a disc, whose radius is in cells along x and y.
pub fn dilate(grid: &Grid, radius: [f32; 2], task: &Task) -> Result<Grid, Cancelled> {
    let [width, height] = grid.size();
    // The disc is a stack of rows. From its top to its middle each is wider than the last, so one running maximum
    // along x serves them all.
    let mut along = grid.clone();
    let mut reach = 0;
    let mut dilated = grid.clone();
    let rows = (radius[1] as usize).min(height - 1);
    for south in (0..=rows).rev() {
        task.progress("Growing", 1.0 - south as f32 / (rows + 1) as f32)?;
        let half_width = radius[0] * (1.0 - (south as f32 / radius[1].max(1e-6)).powi(2)).max(0.0).sqrt();
        let wanted = (half_width as usize).min(width - 1);
        while reach < wanted {
            let step = (wanted - reach).min(reach.max(1));
            along = along.map_rows(width, |from, to| {
                for (x, slot) in to.iter_mut().enumerate() {
                    *slot = from[x].max(from[x.saturating_sub(step)]).max(from[(x + step).min(width - 1)]);
                }
            });
            reach += step;
        }
        dilated.cells_mut().par_chunks_mut(width).with_min_len(16).enumerate().for_each(|(y, row)| {
            for other in [y.checked_sub(south), Some(y + south).filter(|&other| other < height)].into_iter().flatten() {
                for (slot, &value) in row.iter_mut().zip(&along.cells()[other * width..]) {
                    *slot = slot.max(value);
                }
            }
        });
    }
    Ok(dilated)
}
