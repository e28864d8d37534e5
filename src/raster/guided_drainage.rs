//! Routes the flow along drawn guides by stream burning: each guide is sunk below all other land, so that water stays
//! in it, and is made to fall all the way to its lower end.

use super::Grid;
use super::drainage::Drainage;

/// Also gives the cell at the head of each guide. A guide is a line of cells in which `guide` is above a half.
pub fn guided_drainage(heights: &Grid, guide: &Grid, spacing: [f32; 2], sea_level: f32) -> (Drainage, Vec<usize>) {
    let is_sea = |cell: usize| heights[cell] <= sea_level;
    // A guide is widened by a cell, so that a thin one has no gaps.
    let widened = guide.with_cells(|cell| guide.around(cell).fold(guide[cell], |most, next| most.max(guide[next])));
    let mut is_left = Vec::from_iter(widened.cells().iter().map(|&share| share > 0.5));
    let mut burnt = heights.clone();
    let mut springs = Vec::new();
    let [low, high] = heights.range();
    let mut mouths = Vec::new();
    for start in 0..is_left.len() {
        if !is_left[start] {
            continue;
        }
        // The cell furthest from any other is an end, and the furthest from that is the other end.
        let first_end = *flood(guide, start, &is_left).0.last().unwrap_or(&start);
        let second_end = *flood(guide, first_end, &is_left).0.last().unwrap_or(&start);
        let mouth = if heights[first_end] < heights[second_end] { first_end } else { second_end };
        let (cells, steps) = flood(guide, mouth, &is_left);
        for (&cell, &step) in cells.iter().zip(&steps) {
            // The middle of the guide lies lower than its sides.
            let trough = 2.0 * (1.0 - guide[cell].clamp(0.0, 1.0));
            burnt[cell] = low - 1.0 - (high - low + 1.0) * (1.0 - (step as f32 + trough) / (cells.len() as f32 + 2.0));
            is_left[cell] = false;
        }
        springs.extend(cells.last());
        mouths.push(mouth);
    }
    // Past its mouth, a guided river follows the land's own drainage.
    mouths.sort_unstable();
    let is_outlet = |cell: usize| is_sea(cell) || mouths.binary_search(&cell).is_ok();
    let mut drainage = Drainage::with_outlets(&burnt, spacing, is_outlet, 0);
    if !mouths.is_empty() {
        drainage.continue_from(&mouths, &Drainage::new(heights, spacing, sea_level, 0));
    }
    (drainage, springs)
}

/// A breadth-first search over the cells that are `is_open`. Gives them in its order, and the steps to each.
fn flood(grid: &Grid, start: usize, is_open: &[bool]) -> (Vec<usize>, Vec<u32>) {
    let mut cells = vec![start];
    let mut steps = vec![0];
    let mut seen = std::collections::HashSet::from([start]);
    for index in 0.. {
        let Some(&cell) = cells.get(index) else { break };
        for next in grid.around(cell).filter(|&next| is_open[next] && seen.insert(next)) {
            cells.push(next);
            steps.push(steps[index] + 1);
        }
    }
    (cells, steps)
}
