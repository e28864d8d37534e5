//! Flow routing and flow accumulation.
//!
//! [`Drainage`] is a tree over the cells, in which every path leads off the edge or into the sea. Routing is stochastic
//! D8 (as in Rho8): each cell drains to its steepest neighbour, with the diagonals weighted at random, which hides the
//! grid. Depressions are resolved by a minimum spanning tree over the passes between basins, and the path from each pit
//! is reversed so that it climbs to its pass (Cordonnier, Bovy and Braun 2019). So a receiver may lie higher than its
//! donor, until the heights are breached or filled.
//!
//! [`flow_accumulation`] uses multiple flow directions instead.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::Grid;
use super::grid::NEIGHBOUR_OFFSETS;
use super::hash::hash_to_unit;

/// The basin of all the water that leaves the grid or reaches the sea.
const OUTLET_BASIN: u32 = 0;

pub struct Drainage {
    /// Where each cell's water goes next. At an outlet, the cell itself.
    receivers: Vec<u32>,
    /// A topological order: each cell comes before its receiver.
    order: Vec<u32>,
    width: usize,
    spacing: [f32; 2],
}

/// A saddle from a cell of one basin to a cell of another, or to itself if it leads off the edge.
#[derive(Clone, Copy)]
struct BasinPass {
    height: f32,
    cells: [u32; 2],
    basins: [u32; 2],
}

/// An edge of the spanning tree of basins, as seen from the basin at one end.
#[derive(Clone, Copy)]
struct BasinLink {
    other_basin: u32,
    other_cell: u32,
    own_cell: u32,
}

impl Drainage {
    /// Cells at or below `sea_level` are outlets.
    pub fn new(heights: &Grid, spacing: [f32; 2], sea_level: f32, seed: u32) -> Self {
        Self::with_outlets(heights, spacing, |cell| heights.cells()[cell] <= sea_level, seed)
    }

    /// Water also leaves wherever the ground falls off the grid's edge.
    pub fn with_outlets(
        heights: &Grid,
        spacing: [f32; 2],
        is_outlet: impl Fn(usize) -> bool + Sync,
        seed: u32,
    ) -> Self {
        let mut drainage = Self {
            receivers: d8_receivers(heights, spacing, &is_outlet, seed),
            order: Vec::new(),
            width: heights.width(),
            spacing,
        };
        drainage.sort_topologically();
        if drainage.join_basins(heights, is_outlet) {
            drainage.sort_topologically();
        }
        drainage
    }

    /// Leads the water on from these outlets, along the paths that `other` has from them.
    pub fn continue_from(&mut self, outlets: &[usize], other: &Self) {
        for &outlet in outlets {
            let onwards = |drainage: &Self, cell: usize| Some(drainage.receiver(cell)).filter(|&next| next != cell);
            let path = Vec::from_iter(std::iter::successors(Some(outlet), |&cell| onwards(other, cell)));
            // Every cell of the path is sent along it, so it ends at an outlet of `other`, and no cycle can form.
            for (&cell, &next) in path.iter().zip(path.iter().skip(1).chain(path.last())) {
                self.receivers[cell] = next as u32;
            }
        }
        self.sort_topologically();
    }

    /// Each cell with its receiver, from the sources down. An outlet is its own receiver.
    pub fn downstream(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.order.iter().map(|&cell| (cell as usize, self.receivers[cell as usize] as usize))
    }

    pub fn upstream(&self) -> impl Iterator<Item = (usize, usize)> {
        self.downstream().rev()
    }

    #[inline]
    pub fn receiver(&self, cell: usize) -> usize {
        self.receivers[cell] as usize
    }

    /// The distance in metres between a cell and its receiver.
    #[inline]
    pub fn flow_length(&self, cell: usize, receiver: usize) -> f32 {
        let [across, down] = self.spacing;
        match cell.abs_diff(receiver) {
            0 | 1 => across,
            apart if apart == self.width => down,
            _ => (across * across + down * down).sqrt(),
        }
    }

    /// For each cell, the sum over all the cells that drain through it, itself included.
    pub fn accumulate(&self, mut amounts: Vec<f32>) -> Vec<f32> {
        for (cell, receiver) in self.downstream().filter(|(cell, receiver)| cell != receiver) {
            amounts[receiver] += amounts[cell];
        }
        amounts
    }

    /// Breaches every depression: cuts its sill down, so that each cell lies above its receiver by its `drop` or more.
    pub fn breached(&self, heights: &Grid, drop: impl Fn(usize, usize) -> f32) -> Grid {
        let mut breached = heights.clone();
        let cut = breached.cells_mut();
        for (cell, receiver) in self.downstream().filter(|(cell, receiver)| cell != receiver) {
            cut[receiver] = cut[receiver].min((cut[cell] - drop(cell, receiver)).min(cut[cell].next_down()));
        }
        breached
    }

    /// Fills every depression, so that each cell lies above its receiver by its `drop` or more.
    pub fn fill(&self, heights: &mut Grid, drop: impl Fn(usize, usize) -> f32) {
        let heights = heights.cells_mut();
        for (cell, receiver) in self.upstream().filter(|(cell, receiver)| cell != receiver) {
            heights[cell] = heights[cell].max(heights[receiver] + drop(cell, receiver));
        }
    }

    /// Sorts the cells topologically, by following each stream down from its source as far as a junction that still
    /// waits for another.
    fn sort_topologically(&mut self) {
        const DONE: u8 = u8::MAX;
        let mut donors_left = vec![0u8; self.receivers.len()];
        for (cell, &receiver) in self.receivers.iter().enumerate() {
            donors_left[receiver as usize] += u8::from(receiver as usize != cell);
        }
        self.order.clear();
        for source in 0..donors_left.len() {
            let mut cell = source;
            while donors_left[cell] == 0 {
                self.order.push(cell as u32);
                donors_left[cell] = DONE;
                cell = self.receivers[cell] as usize;
                donors_left[cell] -= u8::from(donors_left[cell] != DONE);
            }
        }
    }

    /// Connects each closed basin to the outlets, by Kruskal's algorithm over the passes. Returns whether there were
    /// any closed basins.
    fn join_basins(&mut self, heights: &Grid, is_outlet: impl Fn(usize) -> bool) -> bool {
        let mut basins = vec![OUTLET_BASIN; self.receivers.len()];
        let mut count = 1;
        for (cell, receiver) in self.upstream() {
            let is_pit = cell == receiver && !is_outlet(cell) && !heights.is_on_edge(cell);
            basins[cell] = if is_pit { count } else { basins[receiver] };
            count += u32::from(is_pit);
        }
        if count == 1 {
            return false;
        }
        let mut passes = passes(heights, &basins);
        passes.par_sort_unstable_by(|a, b| a.height.total_cmp(&b.height).then(a.cells.cmp(&b.cells)));
        let mut joined = UnionFind::new(count as usize);
        let mut links = vec![Vec::new(); count as usize];
        for BasinPass { cells: [a, b], basins: [of_a, of_b], .. } in passes {
            if joined.union(of_a, of_b) {
                links[of_a as usize].push(BasinLink { other_basin: of_b, other_cell: b, own_cell: a });
                links[of_b as usize].push(BasinLink { other_basin: of_a, other_cell: a, own_cell: b });
            }
        }
        let mut drained = vec![(OUTLET_BASIN, OUTLET_BASIN)];
        while let Some((basin, below)) = drained.pop() {
            for link in links[basin as usize].iter().filter(|link| link.other_basin != below) {
                drained.push((link.other_basin, basin));
                let mut cell = link.other_cell;
                let mut to = link.own_cell;
                // Reverses the path from the pass down to the pit.
                loop {
                    let next = std::mem::replace(&mut self.receivers[cell as usize], to);
                    if next == cell {
                        break;
                    }
                    to = cell;
                    cell = next;
                }
            }
        }
        true
    }
}

/// Each cell's receiver, by stochastic D8. Always taking the steepest neighbour would draw lines along the grid's eight
/// directions, so the choice is random between the two on either side of the true gradient.
fn d8_receivers(heights: &Grid, spacing: [f32; 2], is_outlet: impl Fn(usize) -> bool + Sync, seed: u32) -> Vec<u32> {
    let [width, height] = heights.size();
    let cells = heights.cells();
    let inverse_distance = NEIGHBOUR_OFFSETS.map(|[x, y]| 1.0 / (x as f32 * spacing[0]).hypot(y as f32 * spacing[1]));
    let receiver_of = |x: usize, y: usize| {
        let cell = y * width + x;
        let is_inside = x > 0 && y > 0 && x + 1 < width && y + 1 < height;
        let diagonal_weight = std::f32::consts::SQRT_2 / (2.0 - hash_to_unit(cell, seed));
        let mut steepest = 0.0;
        let mut best = cell;
        for (offset, inverse_distance) in NEIGHBOUR_OFFSETS.into_iter().zip(inverse_distance) {
            let next = |sign: isize| cell.wrapping_add_signed(sign * (offset[1] * width as isize + offset[0]));
            // Beyond the edge the slope is extrapolated.
            let (to, fall) = if is_inside || heights.beside(cell, offset).is_some() {
                (next(1), cells[cell] - cells[next(1)])
            } else {
                (cell, heights.beside(cell, offset.map(|step| -step)).map_or(0.0, |behind| cells[behind] - cells[cell]))
            };
            let slope = fall * inverse_distance * if offset[0] * offset[1] == 0 { 1.0 } else { diagonal_weight };
            if slope > steepest {
                steepest = slope;
                best = to;
            }
        }
        (if is_outlet(cell) { cell } else { best }) as u32
    };
    let mut receivers = vec![0; cells.len()];
    receivers.par_chunks_mut(width).with_min_len(16).enumerate().for_each(|(y, row)| {
        for (x, receiver) in row.iter_mut().enumerate() {
            *receiver = receiver_of(x, y);
        }
    });
    receivers
}

/// The lowest passes between neighbouring basins, found row by row.
fn passes(heights: &Grid, basins: &[u32]) -> Vec<BasinPass> {
    let width = heights.width();
    let cells = heights.cells();
    let of_row = |y: usize| {
        let mut passes = Vec::new();
        for cell in (y * width..(y + 1) * width).filter(|&cell| basins[cell] != OUTLET_BASIN) {
            let mut add = |next: usize, basin: u32| {
                let height = cells[cell].max(cells[next]);
                passes.push(BasinPass { height, cells: [cell as u32, next as u32], basins: [basins[cell], basin] });
            };
            for next in heights.around(cell).filter(|&next| basins[next] < basins[cell]) {
                add(next, basins[next]);
            }
            if heights.is_on_edge(cell) {
                add(cell, OUTLET_BASIN);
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
pub fn flow_accumulation(drained: &Grid, spacing: [f32; 2], rain: impl Fn(usize) -> f32) -> Grid {
    let mut areas: Vec<f32> = (0..drained.cells().len()).map(|cell| rain(cell) * spacing[0] * spacing[1]).collect();
    share_downhill(drained, spacing, |cell, next, share, total| areas[next] += areas[cell] / total * share);
    Grid::new(drained.width(), areas)
}

/// Calls `pass` with each cell, each of its lower neighbours, that neighbour's weight and the sum of the weights, from
/// the highest cell down. Water that reaches the edge leaves.
pub fn share_downhill(drained: &Grid, spacing: [f32; 2], mut pass: impl FnMut(usize, usize, f32, f32)) {
    let heights = drained.cells();
    let mut order: Vec<(f32, u32)> = heights.iter().copied().zip(0..).collect();
    order.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let inverse_distance = NEIGHBOUR_OFFSETS.map(|[x, y]| 1.0 / (x as f32 * spacing[0]).hypot(y as f32 * spacing[1]));
    for (height, cell) in
        order.into_iter().map(|(height, cell)| (height, cell as usize)).filter(|&(_, cell)| !drained.is_on_edge(cell))
    {
        let next = NEIGHBOUR_OFFSETS.map(|[x, y]| cell.wrapping_add_signed(y * drained.width() as isize + x));
        let shares: [f32; 8] = std::array::from_fn(|direction| {
            ((height - heights[next[direction]]).max(0.0) * inverse_distance[direction]).powi(2)
        });
        let total = shares.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        for (next, share) in next.into_iter().zip(shares).filter(|&(_, share)| share > 0.0) {
            pass(cell, next, share, total);
        }
    }
}
