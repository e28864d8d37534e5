//! Builds Gilbert deltas at the mouths of the largest rivers: a nearly level top just above the sea, and a steep front.
//!
//! Each is as large as its river's load allows, within its share of a fixed part of the sea's bed.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use crate::raster::Grid;
use crate::raster::drainage::Drainage;
use crate::raster::noise::fractal_noise;

const MAX_DELTAS: usize = 8;
/// The share of the sea's bed that all the deltas together may cover.
const MAX_SEA_SHARE: f32 = 0.025;
/// The tangents of the slopes of a delta's top and of its front.
const TOP_SLOPE: f32 = 0.004;
const FRONT_SLOPE: f32 = 0.4;

pub struct Deltas<'a> {
    pub drainage: &'a Drainage,
    /// The volume of sand that passes through each cell, in m³.
    pub loads: &'a [f32],
    pub sea_level: f32,
    pub extent: [f32; 2],
    pub seed: u32,
}

impl Deltas<'_> {
    /// `heights` has the sea's bed, and not its surface.
    pub fn build(&self, heights: &mut Grid) {
        let bed = heights.clone();
        let is_sea = |cell: usize| bed[cell] <= self.sea_level;
        let is_mouth = |&(cell, to): &(usize, usize)| !is_sea(cell) && is_sea(to) && self.loads[cell] > 0.0;
        let mut mouths = Vec::from_iter(self.drainage.downstream().filter(is_mouth).map(|(cell, _)| cell));
        if mouths.is_empty() {
            return;
        }
        mouths.sort_by(|&a, &b| self.loads[b].total_cmp(&self.loads[a]));
        mouths.truncate(MAX_DELTAS);
        let total_load: f32 = mouths.iter().map(|&mouth| self.loads[mouth]).sum();
        let allowed_cells = MAX_SEA_SHARE * (0..bed.cells().len()).filter(|&cell| is_sea(cell)).count() as f32;
        let spacing = bed.spacing(self.extent);
        let lobe_size = 0.2 * (allowed_cells * spacing[0] * spacing[1]).sqrt();
        let lobes = fractal_noise(bed.size(), self.extent, lobe_size, 3, self.seed);
        for mouth in mouths {
            let origin = bed.position(mouth, spacing);
            let distance = |cell: usize| bed.position(cell, spacing).distance(origin) * (0.3 * lobes[cell]).exp();
            let count = (allowed_cells * self.loads[mouth] / total_load) as usize;
            let cells = nearest_connected(&bed, mouth, count, is_sea, distance);
            self.build_one(heights, mouth, &cells);
        }
    }

    /// Finds by bisection the largest radius at which the delta keeps within its load and within `cells`.
    fn build_one(&self, heights: &mut Grid, mouth: usize, cells: &[(usize, f32)]) {
        let spacing = heights.spacing(self.extent);
        let reach = cells.iter().fold(0.0, |most: f32, &(_, distance)| most.max(distance));
        let top = 0.9 * (heights[mouth] - self.sea_level);
        let surface = |radius: f32, distance: f32| {
            let inland = radius - distance;
            self.sea_level
                + if inland > 0.0 { top.min(TOP_SLOPE * radius) * inland / radius } else { FRONT_SLOPE * inland }
        };
        let fits = |radius: f32| {
            let depths = cells.iter().map(|&(cell, distance)| (surface(radius, distance) - heights[cell], distance));
            let mut laid = depths.filter(|&(depth, _)| depth > 0.0);
            let volume = laid.clone().map(|(depth, _)| depth).sum::<f32>() * spacing[0] * spacing[1];
            volume <= self.loads[mouth] && laid.all(|(_, distance)| distance < reach - spacing[0])
        };
        let mut radius = 0.0;
        for halving in 1..12 {
            let larger = radius + reach * 0.5f32.powi(halving);
            radius = if fits(larger) { larger } else { radius };
        }
        if radius > spacing[0] {
            for &(cell, distance) in cells {
                heights[cell] = heights[cell].max(surface(radius, distance));
            }
        }
    }
}

/// Up to `count` open cells that are connected to `start`, the nearest first, each with its distance.
fn nearest_connected(
    grid: &Grid,
    start: usize,
    count: usize,
    is_open: impl Fn(usize) -> bool,
    distance: impl Fn(usize) -> f32,
) -> Vec<(usize, f32)> {
    let mut seen = HashSet::from([start]);
    // The bits of positive floats sort as the floats do.
    let mut queue = BinaryHeap::from([Reverse((0, start))]);
    let mut found = Vec::new();
    while let Some(Reverse((bits, cell))) = queue.pop().filter(|_| found.len() < count) {
        if cell != start {
            found.push((cell, f32::from_bits(bits)));
        }
        let unseen = grid.around(cell).filter(|&next| is_open(next) && seen.insert(next));
        queue.extend(unseen.map(|next| Reverse((distance(next).to_bits(), next))));
    }
    found
}
