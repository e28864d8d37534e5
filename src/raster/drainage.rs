//! Where water goes: a tree over the cells, in which every path leads off the edge or into the sea.
//!
//! A closed basin is joined to the tree at its lowest pass, and the path from its pit climbs to that
//! pass (Cordonnier, Bovy and Braun 2019). So a receiver may lie higher than its donor.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::Grid;
use super::grid::AROUND;

/// The basin of all the water that leaves.
const OPEN: u32 = 0;

pub struct Drainage {
    /// Where each cell's water goes next. At an outlet, the cell itself.
    receivers: Vec<u32>,
    /// Each cell before its receiver.
    order: Vec<u32>,
    width: usize,
    spacing: [f32; 2],
}

/// A way from a cell of one basin to a cell of another, or to itself if it leads off the edge.
#[derive(Clone, Copy)]
struct Pass {
    height: f32,
    cells: [u32; 2],
    basins: [u32; 2],
}

/// From 0 to 1, and the same on every machine.
pub fn chance(cell: usize, salt: u32) -> f32 {
    let mixed = (cell as u32).wrapping_mul(0x8f3a_6c5d).wrapping_add(salt.wrapping_mul(0xd25c_84a7));
    let mixed = (mixed ^ mixed >> 16).wrapping_mul(0xa3c5_9ac5);
    ((mixed ^ mixed >> 15).wrapping_mul(0x6b2f_4d39) >> 8) as f32 / (1 << 24) as f32
}

impl Drainage {
    /// Cells at or below `sea` are outlets.
    pub fn new(heights: &Grid, spacing: [f32; 2], sea: f32, seed: u32) -> Self {
        let mut drainage = Self {
            receivers: descents(heights, spacing, sea, seed),
            order: Vec::new(),
            width: heights.width(),
            spacing,
        };
        drainage.sort();
        if drainage.join_basins(heights, sea) {
            drainage.sort();
        }
        drainage
    }

    /// Each cell with its receiver, from the springs down. An outlet is its own receiver.
    pub fn downstream(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.order.iter().map(|&cell| (cell as usize, self.receivers[cell as usize] as usize))
    }

    pub fn upstream(&self) -> impl Iterator<Item = (usize, usize)> {
        self.downstream().rev()
    }

    /// The distance in metres between a cell and its receiver.
    #[inline]
    pub fn run(&self, cell: usize, receiver: usize) -> f32 {
        let [across, down] = self.spacing;
        match cell.abs_diff(receiver) {
            0 | 1 => across,
            apart if apart == self.width => down,
            _ => (across * across + down * down).sqrt(),
        }
    }

    /// For each cell, the sum over all the cells that drain through it, itself included.
    pub fn gathered(&self, mut amounts: Vec<f32>) -> Vec<f32> {
        for (cell, receiver) in self.downstream().filter(|(cell, receiver)| cell != receiver) {
            amounts[receiver] += amounts[cell];
        }
        amounts
    }

    /// The heights with every sill cut down, so that each cell lies above its receiver by its `drop` or more.
    pub fn breached(&self, heights: &Grid, drop: impl Fn(usize, usize) -> f32) -> Grid {
        let mut breached = heights.clone();
        let cut = breached.cells_mut();
        for (cell, receiver) in self.downstream().filter(|(cell, receiver)| cell != receiver) {
            cut[receiver] = cut[receiver].min((cut[cell] - drop(cell, receiver)).min(cut[cell].next_down()));
        }
        breached
    }

    /// Fills every hollow, so that each cell lies above its receiver by its `drop` or more.
    pub fn fill(&self, heights: &mut Grid, drop: impl Fn(usize, usize) -> f32) {
        let heights = heights.cells_mut();
        for (cell, receiver) in self.upstream().filter(|(cell, receiver)| cell != receiver) {
            heights[cell] = heights[cell].max(heights[receiver] + drop(cell, receiver));
        }
    }

    /// Follows each stream down from its spring, as far as a junction that still waits for another.
    fn sort(&mut self) {
        const DONE: u8 = u8::MAX;
        let mut waiting = vec![0u8; self.receivers.len()];
        for (cell, &receiver) in self.receivers.iter().enumerate() {
            waiting[receiver as usize] += u8::from(receiver as usize != cell);
        }
        self.order.clear();
        for spring in 0..waiting.len() {
            let mut cell = spring;
            while waiting[cell] == 0 {
                self.order.push(cell as u32);
                waiting[cell] = DONE;
                cell = self.receivers[cell] as usize;
                waiting[cell] -= u8::from(waiting[cell] != DONE);
            }
        }
    }

    /// Returns whether there were any closed ones.
    fn join_basins(&mut self, heights: &Grid, sea: f32) -> bool {
        let (mut basins, mut count) = (vec![OPEN; self.receivers.len()], 1);
        for (cell, receiver) in self.upstream() {
            let is_pit = cell == receiver && heights.cells()[cell] > sea && !heights.is_on_edge(cell);
            basins[cell] = if is_pit { count } else { basins[receiver] };
            count += u32::from(is_pit);
        }
        if count == 1 {
            return false;
        }
        let mut passes = passes(heights, &basins);
        passes.par_sort_unstable_by(|a, b| a.height.total_cmp(&b.height).then(a.cells.cmp(&b.cells)));
        let (mut joined, mut ways) = (UnionFind::new(count as usize), vec![Vec::new(); count as usize]);
        for Pass { cells: [a, b], basins: [of_a, of_b], .. } in passes {
            if joined.union(of_a, of_b) {
                ways[of_a as usize].push((of_b, b, a));
                ways[of_b as usize].push((of_a, a, b));
            }
        }
        let mut drained = vec![(OPEN, OPEN)];
        while let Some((basin, below)) = drained.pop() {
            for &(above, mut cell, mut to) in ways[basin as usize].iter().filter(|way| way.0 != below) {
                drained.push((above, basin));
                // The path from the pass down to the pit is turned round.
                loop {
                    let next = std::mem::replace(&mut self.receivers[cell as usize], to);
                    if next == cell {
                        break;
                    }
                    (cell, to) = (next, cell);
                }
            }
        }
        true
    }
}

/// Each cell's way down. Always taking the steepest would draw lines along the grid's eight directions, so
/// it is drawn by lot between the two on either side of the true one.
fn descents(heights: &Grid, spacing: [f32; 2], sea: f32, seed: u32) -> Vec<u32> {
    let ([width, height], cells) = (heights.size(), heights.cells());
    let nearness = AROUND.map(|[x, y]| 1.0 / (x as f32 * spacing[0]).hypot(y as f32 * spacing[1]));
    let descent = |x: usize, y: usize| {
        let cell = y * width + x;
        let is_inside = x > 0 && y > 0 && x + 1 < width && y + 1 < height;
        let diagonal_odds = std::f32::consts::SQRT_2 / (2.0 - chance(cell, seed));
        let (mut steepest, mut best) = (0.0, cell);
        for (offset, nearness) in AROUND.into_iter().zip(nearness) {
            let next = |sign: isize| cell.wrapping_add_signed(sign * (offset[1] * width as isize + offset[0]));
            // Beyond the edge the ground runs on as it came.
            let (to, fall) = if is_inside || heights.beside(cell, offset).is_some() {
                (next(1), cells[cell] - cells[next(1)])
            } else {
                (cell, heights.beside(cell, offset.map(|step| -step)).map_or(0.0, |behind| cells[behind] - cells[cell]))
            };
            let slope = fall * nearness * if offset[0] * offset[1] == 0 { 1.0 } else { diagonal_odds };
            if slope > steepest {
                (steepest, best) = (slope, to);
            }
        }
        (if cells[cell] <= sea { cell } else { best }) as u32
    };
    let mut receivers = vec![0; cells.len()];
    receivers.par_chunks_mut(width).with_min_len(16).enumerate().for_each(|(y, row)| {
        row.iter_mut().enumerate().for_each(|(x, receiver)| *receiver = descent(x, y));
    });
    receivers
}

fn passes(heights: &Grid, basins: &[u32]) -> Vec<Pass> {
    let (width, cells) = (heights.width(), heights.cells());
    let of_row = |y: usize| {
        let mut passes = Vec::new();
        for cell in (y * width..(y + 1) * width).filter(|&cell| basins[cell] != OPEN) {
            let mut add = |next: usize, basin: u32| {
                let height = cells[cell].max(cells[next]);
                passes.push(Pass { height, cells: [cell as u32, next as u32], basins: [basins[cell], basin] });
            };
            heights.around(cell).filter(|&next| basins[next] < basins[cell]).for_each(|next| add(next, basins[next]));
            if heights.is_on_edge(cell) {
                add(cell, OPEN);
            }
        }
        // Only the lowest between two basins can matter.
        passes.sort_unstable_by(|a, b| {
            a.basins.cmp(&b.basins).then(a.height.total_cmp(&b.height)).then(a.cells.cmp(&b.cells))
        });
        passes.dedup_by_key(|pass| pass.basins);
        passes
    };
    (0..heights.height()).into_par_iter().with_min_len(16).flat_map_iter(of_row).collect()
}

/// The area in m² that drains through each cell, weighted by `rain`. Each cell shares its water among all
/// its lower neighbours, by slope (Freeman 1991), so the result has no preferred direction. Every cell
/// of `drained` that is no outlet must have a lower neighbour.
pub fn catchment(drained: &Grid, spacing: [f32; 2], rain: impl Fn(usize) -> f32) -> Grid {
    let heights = drained.cells();
    let mut order: Vec<(f32, u32)> = heights.iter().copied().zip(0..).collect();
    order.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let mut areas: Vec<f32> = (0..heights.len()).map(|cell| rain(cell) * spacing[0] * spacing[1]).collect();
    let nearness = AROUND.map(|[x, y]| 1.0 / (x as f32 * spacing[0]).hypot(y as f32 * spacing[1]));
    for (height, cell) in
        order.into_iter().map(|(height, cell)| (height, cell as usize)).filter(|&(_, cell)| !drained.is_on_edge(cell))
    {
        let next = AROUND.map(|[x, y]| cell.wrapping_add_signed(y * drained.width() as isize + x));
        let shares: [f32; 8] =
            std::array::from_fn(|way| ((height - heights[next[way]]).max(0.0) * nearness[way]).powi(2));
        let each = areas[cell] / shares.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        for (next, share) in next.into_iter().zip(shares).filter(|&(_, share)| share > 0.0) {
            areas[next] += each * share;
        }
    }
    Grid::new(drained.width(), areas)
}
