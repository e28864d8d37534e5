//! Some whole rows of a tile, with everything that its files will show of them.

use std::sync::Arc;

use crate::eval::{EvalError, Evaluator, Field, NonFinite, PATCH_SIDE, Region, Texel};
use crate::raster::Grid;
use crate::task::Task;

/// The samples in a band, roughly. It bounds a bake's memory.
const SAMPLES: usize = 1 << 19;

/// What is to be sampled. A bake pays only for what it has here.
#[derive(Default)]
pub struct Fields {
    pub height: Option<Arc<Field>>,
    pub surface: Option<Arc<Field>>,
    /// The share of the sky that level ground would see, on a grid over the world.
    pub sky: Option<Grid>,
    pub weights: Vec<Arc<Field>>,
    pub wires: Vec<Arc<Field>>,
}

/// What was not asked for is empty.
pub struct Band {
    pub width: usize,
    /// Within its tile.
    pub rows: std::ops::Range<usize>,
    pub heights: Vec<f32>,
    pub texels: Vec<Texel>,
    /// For each layer. At each sample they add up to 255.
    pub weights: Vec<Vec<u8>>,
    pub wires: Vec<Vec<f32>>,
    /// For each field that was sampled: the height, the surface, the weights and then the wires.
    pub non_finite: Vec<NonFinite>,
}

/// The bands of a region, from the north: each one's first row, and its own region.
pub fn bands(region: Region) -> impl Iterator<Item = (usize, Region)> {
    let [width, height] = region.size;
    let rows = (SAMPLES / width as usize).next_multiple_of(PATCH_SIDE).max(PATCH_SIDE) as u32;
    let band = move |top: u32| (top as usize, region.part([0, top as i32], [width, rows.min(height - top)]));
    (0..height).step_by(rows as usize).map(band)
}

impl Fields {
    pub fn band(&self, evaluator: &mut Evaluator, top: usize, region: Region, task: &Task) -> Result<Band, EvalError> {
        let [width, rows] = region.size.map(|count| count as usize);
        let mut texels = self.surface.as_ref().map_or(Ok(Vec::new()), |it| evaluator.texels(it, region, task))?;
        if let (Some(sky), Some(surface)) = (&self.sky, &self.surface) {
            let cells = sky.size().map(|count| (count - 1) as f64);
            for (index, texel) in texels.iter_mut().enumerate() {
                let place = region.place([index % width, index / width].map(|at| at as f64));
                let [x, y] = [0, 1].map(|axis| ((place[axis] / surface.world.size[axis] + 0.5) * cells[axis]) as f32);
                // An engine knows how much of the sky the slope itself hides.
                texel.occlusion *= (sky.bilinear(x, y) / (0.5 + 0.5 * texel.upness)).min(1.0);
            }
        }
        let mut sample = |field: &Arc<Field>| evaluator.sample_region(field, region, task);
        let heights = self.height.as_ref().map_or(Ok(Vec::new()), &mut sample)?;
        let weights: Vec<Vec<f32>> = self.weights.iter().map(&mut sample).collect::<Result<_, _>>()?;
        let wires: Vec<Vec<f32>> = self.wires.iter().map(sample).collect::<Result<_, _>>()?;
        let sampled = [&heights[..], bytemuck::cast_slice(&texels)].into_iter().filter(|numbers| !numbers.is_empty());
        let sampled = sampled.chain(weights.iter().chain(&wires).map(Vec::as_slice));
        let non_finite = sampled.map(|numbers| NonFinite::among(numbers, region)).collect();
        Ok(Band { width, rows: top..top + rows, heights, texels, weights: apportioned(&weights), wires, non_finite })
    }
}

/// Rounds the running sum rather than each share, so that the codes add up to 255 and none is off by a whole one.
fn apportioned(shares: &[Vec<f32>]) -> Vec<Vec<u8>> {
    let count = shares.first().map_or(0, Vec::len);
    let mut codes = vec![vec![0; count]; shares.len()];
    for sample in 0..count {
        let share = |layer: usize| shares[layer][sample].max(0.0) + if layer == 0 { 1e-9 } else { 0.0 };
        let total: f32 = (0..shares.len()).map(share).sum();
        let (mut sum, mut given) = (0.0, 0);
        for (layer, codes) in codes.iter_mut().enumerate() {
            sum += share(layer);
            let due = (255.0 * (sum / total)).round() as u8;
            (codes[sample], given) = (due.saturating_sub(given), due);
        }
    }
    codes
}
