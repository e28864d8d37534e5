//! Where water gathers, runs and stands.

use glam::Vec2;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::Grid;
use super::drainage::{Drainage, catchment};
use super::nearest::nearest;
use crate::task::{Cancelled, Task};

/// On level ground the wetness index would be infinite.
const LEAST_SLOPE: f32 = 1e-3;

/// The base-10 logarithm of the catchment in m², and the wetness index of Beven and Kirkby (1979):
/// the natural logarithm of the catchment for each metre of contour, over the slope.
pub fn flow(heights: &Grid, rain: &Grid, extent: [f32; 2], task: &Task) -> Result<[Grid; 2], Cancelled> {
    let spacing = heights.spacing(extent);
    task.progress("Tracing the flow", 0.0)?;
    let drained = Drainage::new(heights, spacing, f32::MIN, 0).breached(heights, |_, _| 0.0);
    task.progress("Tracing the flow", 0.5)?;
    let areas = catchment(&drained, spacing, |cell| rain.cells()[cell].clamp(1e-6, 1e6));
    let wetness = Grid::from_fn(heights.size(), |x, y| {
        (areas[[x, y]] / spacing[0] / Vec2::from(heights.gradient(x, y, spacing)).length().max(LEAST_SLOPE)).ln()
    });
    Ok([areas.map(f32::log10), wetness])
}

pub struct Lakes {
    /// How far each is filled, from its bottom at 0 to where it would spill at 1.
    pub fullness: f32,
    /// Those that would be smaller in m² are left dry.
    pub least_area: f32,
}

impl Lakes {
    /// How far the water stands above the ground: negative on the shore, so that the shoreline lies between cells.
    pub fn depths(&self, heights: &Grid, extent: [f32; 2], task: &Task) -> Result<Grid, Cancelled> {
        let (spacing, ground) = (heights.spacing(extent), heights.cells());
        task.progress("Filling lakes", 0.0)?;
        let mut brim = heights.clone();
        Drainage::new(heights, spacing, f32::MIN, 0).fill(&mut brim, |_, _| 0.0);
        task.progress("Filling lakes", 0.6)?;
        let flooded: Vec<usize> = (0..ground.len()).filter(|&cell| brim.cells()[cell] > ground[cell]).collect();
        let mut lakes = UnionFind::<u32>::new(ground.len());
        for &cell in &flooded {
            let is_same = |&next: &usize| brim.cells()[next] == brim.cells()[cell] && brim.cells()[next] > ground[next];
            heights.around(cell).filter(is_same).for_each(|next| _ = lakes.union(cell as u32, next as u32));
        }
        let lakes = lakes.into_labeling();
        let (mut bottoms, mut areas) = (vec![f32::MAX; ground.len()], vec![0.0; ground.len()]);
        flooded
            .iter()
            .for_each(|&cell| bottoms[lakes[cell] as usize] = bottoms[lakes[cell] as usize].min(ground[cell]));
        let level = |cell: usize| {
            brim.cells()[cell] + (1.0 - self.fullness) * (bottoms[lakes[cell] as usize] - brim.cells()[cell])
        };
        let is_under = |cell: usize| brim.cells()[cell] > ground[cell] && level(cell) > ground[cell];
        flooded
            .iter()
            .filter(|&&cell| is_under(cell))
            .for_each(|&cell| areas[lakes[cell] as usize] += spacing[0] * spacing[1]);
        let is_wet = |&cell: &usize| is_under(cell) && areas[lakes[cell] as usize] >= self.least_area;
        Ok(Grid::from_fn(heights.size(), |x, y| {
            let cell = y * heights.width() + x;
            if is_wet(&cell) {
                return level(cell) - ground[cell];
            }
            let shore = heights.around(cell).find(is_wet);
            shore.map_or(-0.3 * spacing[0], |wet| (level(wet) - ground[cell]).min(-0.02 * spacing[0]))
        }))
    }
}

pub struct Rivers {
    /// The catchment in m² at which a river starts, and its width and depth there in metres.
    pub source_area: f32,
    pub width: f32,
    pub depth: f32,
    /// The tangent of the slope of the banks.
    pub banks: f32,
    pub sea: f32,
}

/// A point on a river's centre line.
#[derive(Clone, Copy, Default)]
struct Reach {
    place: Vec2,
    level: f32,
    half_width: f32,
    depth: f32,
}

impl Rivers {
    /// The carved ground, the water's level in the nearest river, and the distance to that river's bank, negative in the water.
    pub fn carve(&self, heights: &Grid, extent: [f32; 2], task: &Task) -> Result<[Grid; 3], Cancelled> {
        let (spacing, width) = (heights.spacing(extent), heights.width());
        task.progress("Carving rivers", 0.0)?;
        let drainage = Drainage::new(heights, spacing, self.sea, 0);
        let areas = drainage.gathered(vec![spacing[0] * spacing[1]; heights.cells().len()]);
        let levels = drainage.breached(heights, |_, _| 0.0);
        let is_river = |cell: usize| areas[cell] >= self.source_area;
        let place = |cell: usize| Vec2::new((cell % width) as f32, (cell / width) as f32) * Vec2::from(spacing);
        // Depth grows as the 0.3 power of the flow, and width as the 0.45 (Leopold and Maddock 1953).
        let reach = |cell: usize| {
            let size = areas[cell] / self.source_area;
            let (half_width, depth) = (0.5 * self.width * size.powf(0.45), self.depth * size.powf(0.3));
            Reach { place: place(cell), level: levels.cells()[cell], half_width, depth }
        };
        let mut reaches: Vec<Reach> =
            (0..areas.len()).map(|cell| if is_river(cell) { reach(cell) } else { Reach::default() }).collect();

        // Each point moves towards those above and below it on the main stream, which takes out the grid's corners.
        let links: Vec<(usize, usize)> = drainage.downstream().filter(|&(cell, _)| is_river(cell)).collect();
        let (mut above, mut below) = (Vec::from_iter(0..areas.len()), Vec::from_iter(0..areas.len()));
        for &(cell, to) in links.iter().filter(|(cell, to)| cell != to) {
            below[cell] = to;
            above[to] = if above[to] == to || areas[cell] > areas[above[to]] { cell } else { above[to] };
        }
        for &(cell, to) in links.iter().cycle().take(4 * links.len()).filter(|(cell, to)| cell != to) {
            reaches[cell].place = 0.5 * reaches[cell].place + 0.25 * (reaches[above[cell]].place + reaches[to].place);
        }

        task.progress("Carving rivers", 0.5)?;
        let Some(nearest) = nearest(heights.size(), spacing, is_river) else {
            return Ok([heights.clone(), heights.clone(), heights.map(|_| extent[0].hypot(extent[1]))]);
        };
        // The distance to the bank, and the point of the centre line, of the closest of the stretches by the nearest river cell.
        let closest = |x: usize, y: usize| {
            let (here, seed) = (place(y * width + x), nearest[y * width + x] as usize);
            let stretch = |cell: usize| {
                let (from, to) = (reaches[cell], reaches[below[cell]]);
                let along = to.place - from.place;
                let share = ((here - from.place).dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
                let reach = Reach {
                    place: from.place + share * along,
                    level: from.level + share * (to.level - from.level),
                    ..from
                };
                (here.distance(reach.place) - reach.half_width, reach)
            };
            let around =
                heights.around(seed).filter(|&cell| is_river(cell)).chain([above[above[seed]], below[below[seed]]]);
            around.map(stretch).fold(stretch(seed), |best, other| if other.0 < best.0 { other } else { best })
        };
        let found: Vec<(f32, Reach)> = (0..areas.len())
            .into_par_iter()
            .with_min_len(4096)
            .map(|cell| closest(cell % width, cell / width))
            .collect();
        let banks = Grid::from_fn(heights.size(), |x, y| found[y * width + x].0);
        let water = Grid::from_fn(heights.size(), |x, y| found[y * width + x].1.level);
        let carved = Grid::from_fn(heights.size(), |x, y| {
            let (bank, reach) = found[y * width + x];
            let across = (1.0 + bank / reach.half_width).min(1.0);
            let bed = reach.level - reach.depth * (1.0 - across * across);
            // The banks steepen without limit, so that they meet any hill before the next river's do.
            let out = bank.max(0.0);
            let wall = self.banks * out * (1.0 + out / (8.0 * reach.half_width + 4.0 * spacing[0]));
            heights[[x, y]].min(bed + wall)
        });
        Ok([carved, water, banks])
    }
}
