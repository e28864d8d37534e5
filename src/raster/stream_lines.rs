//! Splits the streams of a drainage tree into lines, and smooths away the grid's corners.

use std::ops::{Add, Mul};

use super::Grid;
use super::drainage::Drainage;

/// The cells that are `is_stream`, as lines from a source downwards. At a junction the stream with the larger `flow`
/// runs on, and the other ends on its cell. A line comes after the one that it joins.
pub fn stream_lines(drainage: &Drainage, flow: &Grid, is_stream: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    let mut main_donors = vec![None::<u32>; flow.cells().len()];
    for (cell, to) in drainage.downstream().filter(|&(cell, to)| cell != to && is_stream(cell)) {
        if main_donors[to].is_none_or(|donor| flow[cell] > flow[donor as usize]) {
            main_donors[to] = Some(cell as u32);
        }
    }
    let is_last =
        |&(cell, to): &(usize, usize)| is_stream(cell) && (!is_stream(to) || main_donors[to] != Some(cell as u32));
    let line_ending_at = |(last, to): (usize, usize)| {
        let above = |&cell: &usize| main_donors[cell].map(|donor| donor as usize);
        let mut line = Vec::from_iter(std::iter::successors(Some(last), above));
        line.reverse();
        line.extend((to != last).then_some(to));
        line
    };
    drainage.upstream().filter(is_last).map(line_ending_at).collect()
}

/// Laplacian smoothing, which keeps both ends. Its standard deviation is the square root of half the passes, in points.
pub fn smooth_line<T: Copy + Add<Output = T> + Mul<f32, Output = T>>(line: &mut [T], passes: usize) {
    for _ in 0..passes {
        let Some(mut before) = line.first().copied() else { return };
        for index in 1..line.len() - 1 {
            let smoothed = line[index] * 0.5 + (before + line[index + 1]) * 0.25;
            before = std::mem::replace(&mut line[index], smoothed);
        }
    }
}
