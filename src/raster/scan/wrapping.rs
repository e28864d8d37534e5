//! Neighbours on a square grid that wraps in both directions, as a tiling texture does. Its side is a power of two.

use crate::raster::Grid;

/// The value of the cell at an offset from another.
pub fn wrapped(grid: &Grid, at: [usize; 2], offset: [isize; 2]) -> f32 {
    grid[[0, 1].map(|axis| at[axis].wrapping_add_signed(offset[axis]) & (grid.width() - 1))]
}

/// The cells west, east, north and south of one, by index.
pub fn neighbours(cell: usize, side: usize) -> [usize; 4] {
    let row = cell & !(side - 1);
    let all = side * side - 1;
    [
        row | cell.wrapping_sub(1) & (side - 1),
        row | (cell + 1) & (side - 1),
        cell.wrapping_sub(side) & all,
        (cell + side) & all,
    ]
}
