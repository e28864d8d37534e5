//! What the `Heightmap` and `Map` operations share: filling a file's voids, and rescaling its values linearly.

use crate::raster::import::Elevation;
use crate::raster::{self, Grid};

/// Takes a file's value to `value * scale + offset`.
#[derive(Clone, Copy)]
pub struct Rescaling {
    scale: f32,
    offset: f32,
}

impl Rescaling {
    pub fn by(scale: f32) -> Self {
        Self { scale, offset: 0.0 }
    }

    /// Takes a picture's black and white, or any other file's lowest and highest values, to the ends of a range.
    pub fn onto([low, high]: [f32; 2], file: &Elevation) -> Self {
        let [black, white] = file.white_level.map_or_else(|| file.grid.range(), |white| [0.0, white]);
        let span = (white - black).max(1e-20);
        Self { scale: (high - low) / span, offset: low - black * (high - low) / span }
    }

    pub fn apply(self, grid: &mut Grid) {
        for cell in grid.cells_mut() {
            *cell = *cell * self.scale + self.offset;
        }
    }
}

/// Fills a grid's voids, and returns a mask of where they were.
pub fn take_voids(grid: &mut Grid) -> Grid {
    let voids = raster::void_mask(grid);
    raster::fill_voids(grid);
    voids
}
