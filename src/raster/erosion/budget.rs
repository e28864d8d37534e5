//! The fields that an erosion takes, the maps that it gives, and the accounting that ties the two together.

use crate::raster::Grid;
use crate::raster::drainage::{Drainage, flow_accumulation};

/// Grids of one size. Hardness and mask are from 0 to 1, and normal rain is 1.
pub struct ErosionFields<'a> {
    pub heights: &'a Grid,
    pub hardness: &'a Grid,
    pub mask: &'a Grid,
    pub rain: &'a Grid,
    pub extent: [f32; 2],
}

impl ErosionFields<'_> {
    /// From 0 where the rock does not wear to 1.
    pub fn softness(&self) -> Grid {
        self.hardness.zip(self.mask, |hardness, mask| (1.0 - hardness.clamp(0.0, 1.0)) * mask.clamp(0.0, 1.0))
    }
}

/// At every cell, `height` is the input less `wear` plus `deposit`.
pub struct ErosionMaps {
    pub height: Grid,
    /// The depth of rock that was removed, in metres.
    pub wear: Grid,
    /// The depth of sediment, in metres.
    pub deposit: Grid,
}

impl ErosionMaps {
    /// Applies the share `weights` of the change from `input` to `eroded`, on which lies this depth of `sediment`.
    /// If more would then be laid than was worn away, as a mask can cause, the deposits are thinned to match.
    pub fn balanced(input: &Grid, eroded: &Grid, sediment: &Grid, weights: &Grid) -> Self {
        let highest = input.range()[1];
        let change = input.with_cells(|cell| weights[cell] * (eroded[cell].min(highest) - input[cell]));
        let gained = change.map(|change| change.max(0.0)).sum();
        let lost = gained - change.sum();
        let thinning = if gained > lost { (0.999 * lost / gained).max(0.0) as f32 } else { 1.0 };
        let change = change.map(|change| change.min(thinning * change.max(0.0)));
        let deposit = input.with_cells(|cell| (thinning * weights[cell] * sediment[cell]).max(change[cell]).max(0.0));
        Self {
            height: input.zip(&change, |height, change| (height + change).min(highest)),
            wear: deposit.zip(&change, |deposit, change| deposit - change),
            deposit,
        }
    }
}

/// From 0 on the ridges to 1 in a river that drains a quarter of the grid, by the logarithm of the catchment.
/// `gully_size` is the length of slope, in metres, below which a stream hardly shows.
pub fn flow_map(heights: &Grid, drainage: &Drainage, rain: &Grid, extent: [f32; 2], gully_size: f32) -> Grid {
    let spacing = heights.spacing(extent);
    let gully = (0.5 * gully_size).powi(2).max(spacing[0] * spacing[1]);
    let river = 0.25 * extent[0] * extent[1];
    flow_accumulation(&drainage.breached(heights, |_, _| 0.0), spacing, |cell| rain[cell].max(0.0))
        .map(|area| ((area / gully).ln_1p() / (river / gully).ln_1p()).min(1.0))
}
