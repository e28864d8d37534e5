//! Rasterises brush strokes, by each cell's distance to the stroke's polyline.
//!
//! Every stroke scales what lies under it and adds something, so any number of them come to two grids: `painted =
//! source × keep + add`. The source is never baked, and keeps all its detail.

use glam::Vec2;
use rayon::prelude::*;

use super::Grid;
use crate::task::{Cancelled, Task};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StrokeMode {
    /// Adds the stroke's value.
    Add,
    /// Replaces what is there by the stroke's value.
    Set,
    /// Takes earlier strokes away.
    Erase,
}

impl StrokeMode {
    pub const NAMES: [(&str, Self); 3] = [("add", Self::Add), ("set", Self::Set), ("erase", Self::Erase)];
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    pub tool: StrokeMode,
    pub value: f32,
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

/// Returns the `keep` and `add` grids, over a world of this extent.
pub fn rasterise_strokes(
    strokes: &[Stroke],
    size: [usize; 2],
    extent: [f32; 2],
    task: &Task,
) -> Result<[Grid; 2], Cancelled> {
    let [mut keep, mut add] = [1.0, 0.0].map(|start| Grid::from_fn(size, |_, _| start));
    let spacing = Vec2::from(keep.spacing(extent));
    let corner = -Vec2::from(extent) / 2.0;
    let column = |x: f32| (((x - corner.x) / spacing.x).ceil().max(0.0) as usize).min(size[0]);
    let cell_size = spacing.max_element();
    for (index, stroke) in strokes.iter().enumerate() {
        task.progress("Painting", index as f32 / strokes.len() as f32)?;
        let reach = stroke.radius.max(1.5 * cell_size);
        let rows = keep.cells_mut().par_chunks_mut(size[0]).zip(add.cells_mut().par_chunks_mut(size[0]));
        rows.enumerate().for_each(|(row, (keep, add))| {
            let z = corner.y + row as f32 * spacing.y;
            let mut nearest = Vec::new();
            for (from, to) in
                stroke.segments().filter(|(from, to)| from.y.min(to.y) - reach < z && z < from.y.max(to.y) + reach)
            {
                nearest.resize(size[0], reach);
                let along = to - from;
                let columns = column(from.x.min(to.x) - reach)..column(from.x.max(to.x) + reach);
                for (x, nearest) in columns.clone().zip(&mut nearest[columns]) {
                    let offset = Vec2::new(corner.x + x as f32 * spacing.x, z) - from;
                    let share = (offset.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
                    *nearest = nearest.min(offset.distance(along * share));
                }
            }
            for ((keep, add), &distance) in
                keep.iter_mut().zip(add).zip(&nearest).filter(|(_, distance)| **distance < reach)
            {
                let weight = stroke.weight(distance, cell_size);
                let (kept, added) = match stroke.tool {
                    StrokeMode::Add => (*keep, *add + stroke.value),
                    StrokeMode::Set => (0.0, stroke.value),
                    StrokeMode::Erase => (1.0, 0.0),
                };
                *keep += weight * (kept - *keep);
                *add += weight * (added - *add);
            }
        });
    }
    Ok([keep, add])
}
