//! Finds the rivers of a heightmap as smooth lines, and the valley floors over which they are free to move.

use glam::{FloatExt, Vec2};

use crate::raster::distance_transform::nearest_seeds;
use crate::raster::drainage::Drainage;
use crate::raster::falloff::smoothstep;
use crate::raster::stream_lines::{smooth_line, stream_lines};
use crate::raster::{Grid, blur};
use crate::task::{Cancelled, Task};

/// Between these tangents of its own slope, a river stops moving sideways and keeps to its bed.
const TORRENT_SLOPES: [f32; 2] = [0.05, 0.1];
/// A river shorter than this many of its widths has no room for a bend, and is left out.
const MIN_LENGTH: f32 = 30.0;

/// A point on a river's centre line. Its lengths are in metres.
#[derive(Clone, Copy)]
pub struct RiverPoint {
    pub position: Vec2,
    pub width: f32,
    pub depth: f32,
}

impl RiverPoint {
    pub fn towards(&self, other: &Self, share: f32) -> Self {
        Self {
            position: self.position.lerp(other.position, share),
            width: self.width.lerp(other.width, share),
            depth: self.depth.lerp(other.depth, share),
        }
    }
}

/// The size of a river at its source, in m² and metres.
pub struct RiverSource {
    pub area: f32,
    pub width: f32,
    pub depth: f32,
}

pub struct Valleys {
    /// Each from its source downwards, after any that it joins.
    pub rivers: Vec<Vec<RiverPoint>>,
    /// The level of the water in the nearest river, which varies smoothly down a valley.
    pub levels: Grid,
    /// 1 on the valley floors, falling to 0 on their sides and along torrents.
    pub floors: Grid,
    pub spacing: [f32; 2],
}

impl Valleys {
    /// Ground less than `floor_height` above its river is valley floor. `None` if there are no rivers.
    pub fn find(
        heights: &Grid,
        drainage: &Drainage,
        spacing: [f32; 2],
        source: &RiverSource,
        floor_height: f32,
        task: &Task,
    ) -> Result<Option<Self>, Cancelled> {
        let areas = drainage.accumulate(vec![spacing[0] * spacing[1]; heights.cells().len()]);
        let areas = Grid::new(heights.width(), areas);
        let is_river = |cell: usize| areas[cell] >= source.area;
        let Some(nearest) = nearest_seeds(heights.size(), spacing, is_river) else { return Ok(None) };
        let beds = drainage.breached(heights, |_, _| 0.0);
        let radius = spacing.map(|spacing| (3.0 * source.width / spacing).max(1.0));
        let levels = blur(&beds.with_cells(|cell| beds[nearest[cell] as usize]), radius, &task.quiet())?;
        let slopes = levels.slopes(spacing);
        let floors = heights.with_cells(|cell| {
            smoothstep(floor_height, 0.4 * floor_height, heights[cell] - levels[cell])
                * smoothstep(TORRENT_SLOPES[1], TORRENT_SLOPES[0], slopes[nearest[cell] as usize])
        });

        let line_of = |cells: Vec<usize>| {
            let mut positions = Vec::from_iter(cells.iter().map(|&cell| heights.position(cell, spacing)));
            smooth_line(&mut positions, (2.0 * (source.width / spacing[0]).powi(2)).clamp(8.0, 2000.0) as usize);
            let point = |(index, position): (usize, Vec2)| {
                // Depth grows as the 0.3 power of the flow, and width as the 0.45 (Leopold and Maddock 1953). The last
                // cell belongs to the river that this one joins.
                let size = areas[cells[index.min(cells.len() - 2)]] / source.area;
                RiverPoint { position, width: source.width * size.powf(0.45), depth: source.depth * size.powf(0.3) }
            };
            positions.into_iter().enumerate().map(point).collect()
        };
        let is_long = |cells: &Vec<usize>| cells.len() as f32 > (MIN_LENGTH * source.width / spacing[0]).max(2.0);
        let lines = stream_lines(drainage, &areas, is_river).into_iter().filter(is_long);
        Ok(Some(Self { rivers: lines.map(line_of).collect(), levels, floors, spacing }))
    }

    pub fn level_at(&self, position: Vec2) -> f32 {
        self.levels.bilinear(position.x / self.spacing[0], position.y / self.spacing[1])
    }

    pub fn floor_at(&self, position: Vec2) -> f32 {
        self.floors.bilinear(position.x / self.spacing[0], position.y / self.spacing[1])
    }
}

/// The same line, with its points as far apart as `gap` says at each. It keeps both ends.
pub fn resampled(line: &[RiverPoint], gap: impl Fn(&RiverPoint) -> f32) -> Vec<RiverPoint> {
    let length_in_gaps = |[from, to]: &[RiverPoint; 2]| from.position.distance(to.position) / gap(from);
    let total: f32 = line.array_windows().map(length_in_gaps).sum();
    let count = (total.round() as usize).max(1);
    let stride = total / count as f32;
    let mut points = vec![line[0]];
    let mut travelled = 0.0;
    for pair @ [from, to] in line.array_windows() {
        let length = length_in_gaps(pair);
        while points.len() < count && points.len() as f32 * stride < travelled + length {
            points.push(from.towards(to, (points.len() as f32 * stride - travelled) / length));
        }
        travelled += length;
    }
    points.push(line[line.len() - 1]);
    points
}

/// The unit vector to the right of a line at one of its points.
pub fn normal_at(line: &[RiverPoint], index: usize) -> Vec2 {
    let along = line[(index + 1).min(line.len() - 1)].position - line[index.saturating_sub(1)].position;
    along.normalize_or_zero().perp()
}
