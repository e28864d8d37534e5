//! The exact Euclidean distance transform, by lower envelopes of parabolas (Felzenszwalb and Huttenlocher 2012), and
//! signed distance fields of masks. Cells may be oblong.

use rayon::prelude::*;

use super::Grid;

/// A piece of the lower envelope: the squared distance along one row to the nearest seed of one column.
struct Parabola {
    column: usize,
    offset: f64,
    /// The x from which it is the lowest.
    start: f64,
}

/// For each cell, the index of the nearest cell that is a seed. `None` if there is no seed.
pub fn nearest_seeds(
    [width, height]: [usize; 2],
    spacing: [f32; 2],
    is_seed: impl Fn(usize) -> bool,
) -> Option<Vec<u32>> {
    // First the nearest row within each column.
    let mut rows: Vec<Option<u32>> =
        (0..width * height).map(|cell| is_seed(cell).then_some((cell / width) as u32)).collect();
    for cell in width..rows.len() {
        rows[cell] = rows[cell].or(rows[cell - width]);
    }
    for cell in (0..rows.len() - width).rev() {
        let both = [rows[cell], rows[cell + width]].into_iter().flatten();
        rows[cell] = both.min_by_key(|row| row.abs_diff((cell / width) as u32));
    }
    let aspect = f64::from(spacing[1] / spacing[0]);
    let seeds_of_row = |(y, rows): (usize, &[Option<u32>])| {
        let mut envelope: Vec<Parabola> = Vec::new();
        for (x, row) in rows.iter().enumerate().filter_map(|(x, row)| Some((x, (*row)?))) {
            let offset = (aspect * (y as f64 - f64::from(row))).powi(2) + (x * x) as f64;
            let crossing = |last: &Parabola| (offset - last.offset) / (2 * (x - last.column)) as f64;
            while envelope.pop_if(|last| crossing(last) <= last.start).is_some() {}
            let start = envelope.last().map_or(f64::MIN, crossing);
            envelope.push(Parabola { column: x, offset, start });
        }
        let seed = |x: usize| {
            let lowest = envelope.partition_point(|parabola| parabola.start <= x as f64).checked_sub(1)?;
            let column = envelope.get(lowest)?.column;
            Some(rows[column]? * width as u32 + column as u32)
        };
        (0..width).map(seed).collect::<Vec<_>>()
    };
    rows.par_chunks(width).enumerate().flat_map_iter(seeds_of_row).collect()
}

/// The distance in metres from the contour where `mask` crosses `level`, negative on the side above it. Without such a
/// contour, it is the world's diagonal.
pub fn signed_distance(mask: &Grid, extent: [f32; 2], level: f32) -> Grid {
    let spacing = mask.spacing(extent);
    let width = mask.width();
    let cells = mask.cells();
    let is_in = |cell: usize| cells[cell] > level;
    let crossings = |cell: usize| {
        let sides = [[1, 0], [0, 1], [-1, 0], [0, -1]]
            .into_iter()
            .filter_map(move |step| Some((step, mask.beside(cell, step)?)));
        sides.filter(move |&(_, next)| is_in(next) != is_in(cell)).map(move |(step, next)| {
            let share = (level - cells[cell]) / (cells[next] - cells[cell]);
            [(cell % width) as f32 + share * step[0] as f32, (cell / width) as f32 + share * step[1] as f32]
        })
    };
    let contour = nearest_seeds(mask.size(), spacing, |cell| crossings(cell).next().is_some());
    Grid::from_fn(mask.size(), |x, y| {
        let distance_to =
            |[east, south]: [f32; 2]| ((east - x as f32) * spacing[0]).hypot((south - y as f32) * spacing[1]);
        let seeds = contour.iter().map(|contour| contour[y * width + x] as usize);
        let near = seeds.flat_map(|seed| mask.around(seed).chain([seed])).flat_map(crossings);
        near.map(distance_to).fold(extent[0].hypot(extent[1]), f32::min) * if is_in(y * width + x) { -1.0 } else { 1.0 }
    })
}
