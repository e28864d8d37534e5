//! Hydrology on a heightmap: flow accumulation, the topographic wetness index, lakes by depression filling, and river
//! channels carved along the drainage tree to the sizes that hydraulic geometry gives.

use glam::Vec2;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::Grid;
use super::distance_transform::nearest_seeds;
use super::drainage::{Drainage, flow_accumulation};
use super::guided_drainage::guided_drainage;
use crate::task::{Cancelled, Task};

/// On level ground the wetness index would be infinite.
const MIN_SLOPE: f32 = 1e-3;

/// The base-10 logarithm of the catchment in m², and the wetness index of Beven and Kirkby (1979):
/// the natural logarithm of the catchment for each metre of contour, over the slope.
pub fn flow(heights: &Grid, rain: &Grid, extent: [f32; 2], task: &Task) -> Result<[Grid; 2], Cancelled> {
    let spacing = heights.spacing(extent);
    task.progress("Tracing the flow", 0.0)?;
    let drained = Drainage::new(heights, spacing, f32::MIN, 0).breached(heights, |_, _| 0.0);
    task.progress("Tracing the flow", 0.5)?;
    let areas = flow_accumulation(&drained, spacing, |cell| rain.cells()[cell].clamp(1e-6, 1e6));
    let wetness = Grid::from_fn(heights.size(), |x, y| {
        (areas[[x, y]] / spacing[0] / Vec2::from(heights.gradient(x, y, spacing)).length().max(MIN_SLOPE)).ln()
    });
    Ok([areas.map(f32::log10), wetness])
}

pub struct Lakes {
    /// How far each lake is filled, from its bottom at 0 to its spill level at 1.
    pub fullness: f32,
    /// Lakes that would be smaller than this, in m², are left dry.
    pub min_area: f32,
}

impl Lakes {
    /// How far the water stands above the ground: negative on the shore, so that the shoreline lies between cells.
    pub fn depths(&self, heights: &Grid, extent: [f32; 2], task: &Task) -> Result<Grid, Cancelled> {
        let spacing = heights.spacing(extent);
        let ground = heights.cells();
        task.progress("Filling lakes", 0.0)?;
        let mut spill_levels = heights.clone();
        Drainage::new(heights, spacing, f32::MIN, 0).fill(&mut spill_levels, |_, _| 0.0);
        task.progress("Filling lakes", 0.6)?;
        let flooded: Vec<usize> = (0..ground.len()).filter(|&cell| spill_levels.cells()[cell] > ground[cell]).collect();
        let mut lakes = UnionFind::<u32>::new(ground.len());
        for &cell in &flooded {
            let is_same = |&next: &usize| {
                spill_levels.cells()[next] == spill_levels.cells()[cell] && spill_levels.cells()[next] > ground[next]
            };
            for next in heights.around(cell).filter(is_same) {
                lakes.union(cell as u32, next as u32);
            }
        }
        let lakes = lakes.into_labeling();
        let mut bottoms = vec![f32::MAX; ground.len()];
        let mut areas = vec![0.0; ground.len()];
        for &cell in &flooded {
            bottoms[lakes[cell] as usize] = bottoms[lakes[cell] as usize].min(ground[cell]);
        }
        let level = |cell: usize| {
            spill_levels.cells()[cell]
                + (1.0 - self.fullness) * (bottoms[lakes[cell] as usize] - spill_levels.cells()[cell])
        };
        let is_submerged = |cell: usize| spill_levels.cells()[cell] > ground[cell] && level(cell) > ground[cell];
        for &cell in flooded.iter().filter(|&&cell| is_submerged(cell)) {
            areas[lakes[cell] as usize] += spacing[0] * spacing[1];
        }
        let is_wet = |&cell: &usize| is_submerged(cell) && areas[lakes[cell] as usize] >= self.min_area;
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
    pub bank_slope: f32,
    pub sea_level: f32,
}

/// A point on a river's centre line.
#[derive(Clone, Copy, Default)]
struct ChannelPoint {
    position: Vec2,
    level: f32,
    half_width: f32,
    depth: f32,
}

#[derive(Clone, Copy)]
struct NearestChannel {
    /// In metres, and negative in the water.
    bank_distance: f32,
    point: ChannelPoint,
}

impl Rivers {
    /// Returns the carved ground, the water's level in the nearest river, and the distance to that river's bank, which
    /// is negative in the water. A river runs along each line of cells in which `guide` is above a half.
    pub fn carve(&self, heights: &Grid, guide: &Grid, extent: [f32; 2], task: &Task) -> Result<[Grid; 3], Cancelled> {
        let spacing = heights.spacing(extent);
        let width = heights.width();
        task.progress("Carving rivers", 0.0)?;
        let (drainage, springs) = guided_drainage(heights, guide, spacing, self.sea_level);
        let mut sources = vec![spacing[0] * spacing[1]; heights.cells().len()];
        springs.into_iter().for_each(|cell| sources[cell] += self.source_area);
        let areas = drainage.accumulate(sources);
        let levels = drainage.breached(heights, |_, _| 0.0);
        let is_river = |cell: usize| areas[cell] >= self.source_area;
        let position = |cell: usize| Vec2::new((cell % width) as f32, (cell / width) as f32) * Vec2::from(spacing);
        // Depth grows as the 0.3 power of the flow, and width as the 0.45 (Leopold and Maddock 1953).
        let point = |cell: usize| {
            let size = areas[cell] / self.source_area;
            let half_width = 0.5 * self.width * size.powf(0.45);
            let depth = self.depth * size.powf(0.3);
            ChannelPoint { position: position(cell), level: levels.cells()[cell], half_width, depth }
        };
        let mut points: Vec<ChannelPoint> =
            (0..areas.len()).map(|cell| if is_river(cell) { point(cell) } else { ChannelPoint::default() }).collect();

        // Laplacian smoothing: each point moves towards those above and below it on the main stream, which takes out
        // the grid's corners.
        let links: Vec<(usize, usize)> = drainage.downstream().filter(|&(cell, _)| is_river(cell)).collect();
        let mut above = Vec::from_iter(0..areas.len());
        let mut below = Vec::from_iter(0..areas.len());
        for &(cell, to) in links.iter().filter(|(cell, to)| cell != to) {
            below[cell] = to;
            above[to] = if above[to] == to || areas[cell] > areas[above[to]] { cell } else { above[to] };
        }
        for &(cell, to) in links.iter().cycle().take(4 * links.len()).filter(|(cell, to)| cell != to) {
            points[cell].position =
                0.5 * points[cell].position + 0.25 * (points[above[cell]].position + points[to].position);
        }

        task.progress("Carving rivers", 0.5)?;
        let Some(nearest) = nearest_seeds(heights.size(), spacing, is_river) else {
            return Ok([heights.clone(), heights.clone(), heights.map(|_| extent[0].hypot(extent[1]))]);
        };
        // Of the segments around the nearest river cell, finds the one whose bank is closest.
        let closest = |x: usize, y: usize| {
            let here = position(y * width + x);
            let seed = nearest[y * width + x] as usize;
            let segment = |cell: usize| {
                let from = points[cell];
                let to = points[below[cell]];
                let along = to.position - from.position;
                let share = ((here - from.position).dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
                let point = ChannelPoint {
                    position: from.position + share * along,
                    level: from.level + share * (to.level - from.level),
                    ..from
                };
                NearestChannel { bank_distance: here.distance(point.position) - point.half_width, point }
            };
            let around =
                heights.around(seed).filter(|&cell| is_river(cell)).chain([above[above[seed]], below[below[seed]]]);
            around
                .map(segment)
                .fold(segment(seed), |best, other| if other.bank_distance < best.bank_distance { other } else { best })
        };
        let found: Vec<NearestChannel> = (0..areas.len())
            .into_par_iter()
            .with_min_len(4096)
            .map(|cell| closest(cell % width, cell / width))
            .collect();
        let banks = Grid::from_fn(heights.size(), |x, y| found[y * width + x].bank_distance);
        let water = Grid::from_fn(heights.size(), |x, y| found[y * width + x].point.level);
        let carved = Grid::from_fn(heights.size(), |x, y| {
            let NearestChannel { bank_distance: bank, point } = found[y * width + x];
            let across = (1.0 + bank / point.half_width).min(1.0);
            let bed = point.level - point.depth * (1.0 - across * across);
            // The banks steepen without limit, so that they meet any hill before the next river's do.
            let beyond_bank = bank.max(0.0);
            let wall =
                self.bank_slope * beyond_bank * (1.0 + beyond_bank / (8.0 * point.half_width + 4.0 * spacing[0]));
            heights[[x, y]].min(bed + wall)
        });
        Ok([carved, water, banks])
    }
}
