//! Rasterises brush strokes, by each cell's distance to the stroke's polyline.
//!
//! Every stroke scales what lies under it and adds something, so any number of them come to two grids: `painted =
//! source × keep + add`. The source keeps all its detail. Only smoothing reads it, and replaces it where it is used.

use glam::Vec2;
use rayon::prelude::*;

use super::noise::fractal_noise;
use super::{Grid, blur};
use crate::task::{Cancelled, Task};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StrokeMode {
    /// Adds the stroke's value.
    Add,
    /// Replaces what is there by the stroke's value.
    Set,
    /// Takes earlier strokes away.
    Erase,
    /// Replaces what is there by a blurred copy, whose radius is the stroke's value.
    Smooth,
    /// Adds noise, about as high as the stroke's value.
    Roughen,
    /// As `Set`, with a value that changes evenly from the path's start to its end.
    Ramp,
}

impl StrokeMode {
    pub const NAMES: [(&str, Self); 6] = [
        ("add", Self::Add),
        ("set", Self::Set),
        ("erase", Self::Erase),
        ("smooth", Self::Smooth),
        ("roughen", Self::Roughen),
        ("ramp", Self::Ramp),
    ];

    pub fn reads_source(self) -> bool {
        self == Self::Smooth
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    pub tool: StrokeMode,
    pub value: f32,
    /// At the end of a ramp.
    pub end_value: f32,
    /// In metres.
    pub radius: f32,
    /// The share of the radius that is at full strength.
    pub hardness: f32,
    pub opacity: f32,
    /// East and south, in metres.
    pub path: Vec<Vec2>,
}

impl Stroke {
    /// The stroke's opacity at this distance from its path. It depends on the nearest point of the path alone, so a
    /// slow hand paints the same as a quick one.
    fn weight(&self, distance: f32, cell_size: f32) -> f32 {
        let fade = (self.radius * (1.0 - self.hardness)).max(1.5 * cell_size);
        let t = ((self.radius.max(1.5 * cell_size) - distance) / fade).clamp(0.0, 1.0);
        self.opacity * t * t * (3.0 - 2.0 * t)
    }

    /// The path's line segments. The last has no length, so that a path of one point paints a dot.
    fn segments(&self) -> impl Iterator<Item = (Vec2, Vec2)> {
        self.path.iter().copied().zip(self.path.iter().skip(1).chain(self.path.last()).copied())
    }
}

/// The columns and rows of a grid that a stroke works on.
struct StrokeWindow {
    first: [usize; 2],
    size: [usize; 2],
}

impl StrokeWindow {
    fn around(path: &[Vec2], reach: f32, grid: &Grid, extent: [f32; 2]) -> Self {
        let spacing = Vec2::from(grid.spacing(extent));
        let cell = |place: Vec2| (place + Vec2::from(extent) / 2.0) / spacing;
        let low = cell(path.iter().copied().fold(Vec2::MAX, Vec2::min) - reach);
        let high = cell(path.iter().copied().fold(Vec2::MIN, Vec2::max) + reach);
        let first = [0, 1].map(|axis| (low[axis] as usize).min(grid.size()[axis] - 1));
        let last = [0, 1].map(|axis| (high[axis].ceil() as usize).clamp(first[axis], grid.size()[axis] - 1));
        Self { first, size: [0, 1].map(|axis| last[axis] - first[axis] + 1) }
    }

    fn cut(&self, value: impl Fn([usize; 2]) -> f32 + Sync) -> Grid {
        Grid::from_fn(self.size, |x, y| value([self.first[0] + x, self.first[1] + y]))
    }
}

/// Returns the `keep` and `add` grids, of the size of the `source`, over a world of this extent.
pub fn rasterise_strokes(
    strokes: &[Stroke],
    source: &Grid,
    extent: [f32; 2],
    task: &Task,
) -> Result<[Grid; 2], Cancelled> {
    let size = source.size();
    let [mut keep, mut add] = [1.0, 0.0].map(|start| Grid::filled(size, start));
    let spacing = Vec2::from(keep.spacing(extent));
    let corner = -Vec2::from(extent) / 2.0;
    let column = |x: f32| (((x - corner.x) / spacing.x).ceil().max(0.0) as usize).min(size[0]);
    let cell_size = spacing.max_element();
    // The noise of the last stroke that roughened, with its radius. The next is likely to want the same.
    let mut noise: Option<(f32, Grid)> = None;
    for (index, stroke) in strokes.iter().enumerate() {
        task.progress("Painting", index as f32 / strokes.len() as f32)?;
        let reach = stroke.radius.max(1.5 * cell_size);
        if stroke.tool == StrokeMode::Roughen && noise.as_ref().is_none_or(|(radius, _)| *radius != stroke.radius) {
            noise = Some((stroke.radius, fractal_noise(size, extent, 0.4 * reach, 5, 0)));
        }
        let window = StrokeWindow::around(&stroke.path, reach + 3.0 * stroke.value.abs(), source, extent);
        let blurred = (stroke.tool == StrokeMode::Smooth).then(|| {
            let painted = window.cut(|at| source[at] * keep[at] + add[at]);
            blur(&painted, (stroke.value.abs() / spacing).into(), &task.quiet())
        });
        let blurred = blurred.transpose()?;
        let length: f32 = stroke.segments().map(|(from, to)| from.distance(to)).sum();
        let rows = keep.cells_mut().par_chunks_mut(size[0]).zip(add.cells_mut().par_chunks_mut(size[0]));
        rows.enumerate().for_each(|(row, (keep, add))| {
            let z = corner.y + row as f32 * spacing.y;
            // For each cell, the distance to the path, and how far along the path its nearest point lies.
            let mut nearest = Vec::new();
            let mut travelled = 0.0;
            for (from, to) in stroke.segments() {
                let along = to - from;
                if from.y.min(to.y) - reach < z && z < from.y.max(to.y) + reach {
                    nearest.resize(size[0], (reach, 0.0));
                    let columns = column(from.x.min(to.x) - reach)..column(from.x.max(to.x) + reach);
                    for (x, nearest) in columns.clone().zip(&mut nearest[columns]) {
                        let offset = Vec2::new(corner.x + x as f32 * spacing.x, z) - from;
                        let share = (offset.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
                        let distance = offset.distance(along * share);
                        if distance < nearest.0 {
                            *nearest = (distance, travelled + share * along.length());
                        }
                    }
                }
                travelled += along.length();
            }
            for (x, &(distance, along)) in nearest.iter().enumerate().filter(|(_, (distance, _))| *distance < reach) {
                let (kept, added) = match (stroke.tool, &blurred, &noise) {
                    (_, Some(blurred), _) => {
                        (0.0, blurred.bilinear(x as f32 - window.first[0] as f32, row as f32 - window.first[1] as f32))
                    }
                    (StrokeMode::Roughen, _, Some((_, noise))) => (keep[x], add[x] + stroke.value * noise[[x, row]]),
                    (StrokeMode::Add, ..) => (keep[x], add[x] + stroke.value),
                    (StrokeMode::Erase, ..) => (1.0, 0.0),
                    _ => (0.0, stroke.value + (stroke.end_value - stroke.value) * along / length.max(1e-12)),
                };
                let weight = stroke.weight(distance, cell_size);
                keep[x] += weight * (kept - keep[x]);
                add[x] += weight * (added - add[x]);
            }
        });
    }
    Ok([keep, add])
}
