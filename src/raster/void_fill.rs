//! Fills the voids in measured elevation by Laplace (membrane) interpolation, solved with Gauss-Seidel sweeps from a
//! coarse grid to the fine one.

use super::Grid;

const SWEEPS: usize = 24;

/// A mask that is 1 on each NaN and 0 elsewhere. It is a single cell if there are no voids.
pub fn void_mask(grid: &Grid) -> Grid {
    let size = if grid.cells().iter().any(|cell| cell.is_nan()) { grid.size() } else { [1, 1] };
    Grid::from_fn(size, |x, y| f32::from(grid[[x, y]].is_nan()))
}

/// Replaces each NaN, and leaves every other cell as it is. A grid of nothing but NaN becomes 0.
///
/// The same grid at half the size gives the first guess, so a wide hole settles in as few sweeps
/// as a narrow one.
pub fn fill_voids(grid: &mut Grid) {
    let [width, height] = grid.size();
    let voids: Vec<usize> = (0..width * height).filter(|&i| grid.cells()[i].is_nan()).collect();
    if voids.len() == width * height {
        grid.cells_mut().fill(0.0);
        return;
    }
    if voids.is_empty() {
        return;
    }
    let mut coarse = halved(grid);
    fill_voids(&mut coarse);
    let cells = grid.cells_mut();
    for &i in &voids {
        cells[i] = coarse.bilinear((i % width) as f32 / 2.0 - 0.25, (i / width) as f32 / 2.0 - 0.25);
    }
    for _ in 0..SWEEPS {
        for &i in &voids {
            let x = i % width;
            let y = i / width;
            let near = |inside: bool, step: isize| cells[if inside { i.wrapping_add_signed(step) } else { i }];
            let row = width as isize;
            cells[i] = (near(x > 0, -1) + near(x + 1 < width, 1) + near(y > 0, -row) + near(y + 1 < height, row)) / 4.0;
        }
    }
}

/// The mean of the known cells in each 2×2 block: NaN where there are none.
fn halved(grid: &Grid) -> Grid {
    let [width, height] = grid.size();
    Grid::from_fn([width.div_ceil(2), height.div_ceil(2)], |x, y| {
        let block = [0, 1, 2, 3].map(|i| grid[[(2 * x + i % 2).min(width - 1), (2 * y + i / 2).min(height - 1)]]);
        let known = || block.iter().filter(|cell| !cell.is_nan());
        known().sum::<f32>() / known().count() as f32
    })
}
