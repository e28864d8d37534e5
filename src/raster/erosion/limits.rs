//! The limits that erosion keeps to: standing water that it leaves alone, and a floor below which nothing is worn.
//!
//! A sea or a lake is replaced by its level surface while the land erodes, so that streams end at its shore.

use petgraph::unionfind::UnionFind;

use crate::raster::Grid;
use crate::raster::distance_transform::nearest_seeds;
use crate::raster::drainage::Drainage;

/// A summit is the highest ground within this share of the world's longer side.
const SUMMIT_ISOLATION: f32 = 0.08;

#[derive(Clone)]
pub struct ErosionLimits {
    /// The input, with the surface of any standing water in place of its bed. No bedrock ends above it.
    pub ceiling: Grid,
    /// The most that the ground can be lowered, in metres.
    pub allowance: Grid,
    /// Above a half on standing water.
    pub water: Grid,
    pub spacing: [f32; 2],
}

impl ErosionLimits {
    /// Nothing is worn below the sea, or below the lowest ground that there was.
    pub fn new(heights: &Grid, spacing: [f32; 2], sea_level: f32) -> Self {
        let ceiling = heights.map(|height| height.max(sea_level));
        let lowest = ceiling.range()[0];
        // A little is left, so that no land sinks to the sea's own level.
        let allowance = ceiling.map(|height| 0.98 * (height - lowest));
        Self { ceiling, allowance, water: heights.map(|height| f32::from(height <= sea_level)), spacing }
    }

    #[inline]
    pub fn is_water(&self, cell: usize) -> bool {
        self.water[cell] > 0.5
    }

    #[inline]
    pub fn floor(&self, cell: usize) -> f32 {
        self.ceiling[cell] - self.allowance[cell]
    }

    pub fn drainage(&self, heights: &Grid, seed: u32) -> Drainage {
        Drainage::with_outlets(heights, self.spacing, |cell| self.is_water(cell), seed)
    }

    /// Keeps each closed basin that is `depth` deep or more as a lake. Its rim holds: near the shore, the ground is
    /// not worn below a dam whose sides have the tangent `dam_slope`.
    pub fn keep_basins(&mut self, depth: f32, dam_slope: f32) {
        let heights = &self.ceiling;
        let mut levels = heights.clone();
        self.drainage(heights, 0).fill(&mut levels, |_, _| 0.0);
        let is_flooded = |cell: usize| levels[cell] > heights[cell];
        let flooded = || (0..heights.cells().len()).filter(|&cell| is_flooded(cell));
        let mut basins = UnionFind::<u32>::new(heights.cells().len());
        for cell in flooded() {
            for next in heights.around(cell).filter(|&next| is_flooded(next) && levels[next] == levels[cell]) {
                basins.union(cell as u32, next as u32);
            }
        }
        let basins = basins.into_labeling();
        let mut is_deep = vec![false; basins.len()];
        for cell in flooded().filter(|&cell| levels[cell] - heights[cell] >= depth) {
            is_deep[basins[cell] as usize] = true;
        }
        let is_lake = |cell: usize| is_flooded(cell) && is_deep[basins[cell] as usize];
        let Some(nearest) = nearest_seeds(heights.size(), self.spacing, is_lake) else { return };
        self.allowance = heights.with_cells(|cell| {
            let shore = nearest[cell] as usize;
            let distance = heights.position(cell, self.spacing).distance(heights.position(shore, self.spacing));
            let dam = levels[shore] - dam_slope * (distance - 2.0 * self.spacing[0]).max(0.0);
            self.allowance[cell].min(0.98 * (heights[cell] - dam)).max(0.0)
        });
        self.water = self.water.with_cells(|cell| if is_lake(cell) { 1.0 } else { self.water[cell] });
        self.ceiling = heights.with_cells(|cell| if is_lake(cell) { levels[cell] } else { heights[cell] });
    }

    /// Lets the wear grow from nothing at each summit, by `growth` metres for each metre from it.
    pub fn hold_summits(&mut self, growth: f32) {
        let heights = &self.ceiling;
        let summits = summits(heights, self.spacing);
        let is_summit = |cell: usize| summits.binary_search(&cell).is_ok();
        let Some(nearest) = nearest_seeds(heights.size(), self.spacing, is_summit) else { return };
        self.allowance = heights.with_cells(|cell| {
            let summit = heights.position(nearest[cell] as usize, self.spacing);
            self.allowance[cell].min(growth * heights.position(cell, self.spacing).distance(summit))
        });
    }

    /// Lets the wear grow from nothing at the grid's edge, by `growth` metres for each metre from it.
    pub fn hold_edge(&mut self, growth: f32) {
        let [width, height] = self.ceiling.size();
        self.allowance = Grid::from_fn([width, height], |x, y| {
            let across = x.min(width - 1 - x) as f32 * self.spacing[0];
            let down = y.min(height - 1 - y) as f32 * self.spacing[1];
            self.allowance[[x, y]].min(growth * across.min(down))
        });
    }

    /// The same limits on a coarser grid.
    pub fn resized(&self, size: [usize; 2], extent: [f32; 2]) -> Self {
        let [lowest, highest] = self.ceiling.range();
        let ceiling = self.ceiling.resized(size).map(|height| height.clamp(lowest, highest));
        let allowance =
            self.allowance.resized(size).zip(&ceiling, |allowance, height| allowance.clamp(0.0, height - lowest));
        let water = self.water.resized(size);
        let allowance = allowance.zip(&water, |allowance, water| if water > 0.5 { 0.0 } else { allowance });
        Self { spacing: ceiling.spacing(extent), ceiling, allowance, water }
    }
}

/// The cells that are the highest for some way around, and above the mean, in rising order of their indices.
fn summits(heights: &Grid, spacing: [f32; 2]) -> Vec<usize> {
    let mean = heights.mean();
    let far_corner = heights.position(heights.cells().len() - 1, spacing);
    let isolation = SUMMIT_ISOLATION * far_corner.max_element();
    // Only the highest cell of a block can be a summit, or can be the one that overtops another.
    let block = spacing.map(|spacing| ((isolation / 4.0 / spacing) as usize).max(1));
    let blocks_across = heights.width().div_ceil(block[0]);
    let mut tops = vec![None::<usize>; blocks_across * heights.height().div_ceil(block[1])];
    for cell in 0..heights.cells().len() {
        let top = &mut tops[cell / heights.width() / block[1] * blocks_across + cell % heights.width() / block[0]];
        if top.is_none_or(|top| heights[cell] > heights[top]) {
            *top = Some(cell);
        }
    }
    let tops = Vec::from_iter(tops.into_iter().flatten().filter(|&top| heights[top] > mean));
    let overtops = |other: usize, top: usize| {
        heights[other] > heights[top]
            && heights.position(other, spacing).distance(heights.position(top, spacing)) < isolation
    };
    let mut summits =
        Vec::from_iter(tops.iter().copied().filter(|&top| !tops.iter().any(|&other| overtops(other, top))));
    summits.sort_unstable();
    summits
}
