//! Exact distances on a grid, by lower envelopes of parabolas (Felzenszwalb and Huttenlocher 2012).

use rayon::prelude::*;

use super::Grid;

/// For each cell, the index of the nearest cell that is a seed. `None` if there is no seed.
pub fn nearest([width, height]: [usize; 2], spacing: [f32; 2], is_seed: impl Fn(usize) -> bool) -> Option<Vec<u32>> {
    // First the nearest row within each column.
    let mut rows: Vec<Option<u32>> =
        (0..width * height).map(|cell| is_seed(cell).then_some((cell / width) as u32)).collect();
    (width..rows.len()).for_each(|cell| rows[cell] = rows[cell].or(rows[cell - width]));
    for cell in (0..rows.len() - width).rev() {
        let both = [rows[cell], rows[cell + width]].into_iter().flatten();
        rows[cell] = both.min_by_key(|row| row.abs_diff((cell / width) as u32));
    }
    let stretch = f64::from(spacing[1] / spacing[0]);
    let along = |(y, rows): (usize, &[Option<u32>])| {
        // Each column that is the nearest for some stretch of this row: the column, its parabola's offset, and where that stretch starts.
        let mut envelope: Vec<(usize, f64, f64)> = Vec::new();
        for (x, row) in rows.iter().enumerate().filter_map(|(x, row)| Some((x, (*row)?))) {
            let offset = (stretch * (y as f64 - f64::from(row))).powi(2) + (x * x) as f64;
            let crossing =
                |&(last, last_offset, _): &(usize, f64, f64)| (offset - last_offset) / (2 * (x - last)) as f64;
            while envelope.pop_if(|last| crossing(last) <= last.2).is_some() {}
            envelope.push((x, offset, envelope.last().map_or(f64::MIN, crossing)));
        }
        let seed = |x: usize| {
            let (column, ..) =
                envelope.get(envelope.partition_point(|&(.., start)| start <= x as f64).checked_sub(1)?)?;
            Some(rows[*column]? * width as u32 + *column as u32)
        };
        (0..width).map(seed).collect::<Vec<_>>()
    };
    rows.par_chunks(width).enumerate().flat_map_iter(along).collect()
}

/// In metres from the line where `mask` crosses `level`: negative on the side above it. Without such a line, the world's diagonal.
pub fn signed_distance(mask: &Grid, extent: [f32; 2], level: f32) -> Grid {
    let (spacing, width, cells) = (mask.spacing(extent), mask.width(), mask.cells());
    let is_in = |cell: usize| cells[cell] > level;
    let crossings = |cell: usize| {
        let sides =
            [[1, 0], [0, 1], [-1, 0], [0, -1]].into_iter().filter_map(move |way| Some((way, mask.beside(cell, way)?)));
        sides.filter(move |&(_, next)| is_in(next) != is_in(cell)).map(move |(way, next)| {
            let share = (level - cells[cell]) / (cells[next] - cells[cell]);
            [(cell % width) as f32 + share * way[0] as f32, (cell / width) as f32 + share * way[1] as f32]
        })
    };
    let shore = nearest(mask.size(), spacing, |cell| crossings(cell).next().is_some());
    Grid::from_fn(mask.size(), |x, y| {
        let away = |[east, south]: [f32; 2]| ((east - x as f32) * spacing[0]).hypot((south - y as f32) * spacing[1]);
        let seeds = shore.iter().map(|shore| shore[y * width + x] as usize);
        let near = seeds.flat_map(|seed| mask.around(seed).chain([seed])).flat_map(crossings);
        near.map(away).fold(extent[0].hypot(extent[1]), f32::min) * if is_in(y * width + x) { -1.0 } else { 1.0 }
    })
}
