//! Samples a tile in bands of whole rows. A band holds everything that the tile's files show of those rows.

use std::ops::Range;
use std::sync::Arc;

use crate::eval::{EvalError, Evaluator, Field, NonFinite, PATCH_SIDE, SampleRegion, SurfaceTexel};
use crate::raster::Grid;
use crate::task::Task;

/// The approximate number of samples in a band. It bounds a bake's memory.
const SAMPLES_PER_BAND: usize = 1 << 19;

/// The fields that a bake needs. It pays only for those that are present.
#[derive(Default)]
pub struct BandSampler {
    pub height: Option<Arc<Field>>,
    pub surface: Option<Arc<Field>>,
    /// The sky view factor over the world: the share of the sky that level ground would see.
    pub sky_view: Option<Grid>,
    pub layer_weights: Vec<Arc<Field>>,
    /// Any other wires, such as those of Map output nodes.
    pub wires: Vec<Arc<Field>>,
}

/// The samples of some whole rows. A list is empty if the sampler has no field for it.
pub struct RowBand {
    pub width: usize,
    /// The rows' indices within their tile.
    pub rows: Range<usize>,
    pub heights: Vec<f32>,
    pub texels: Vec<SurfaceTexel>,
    /// One list for each layer. At each sample they add up to 255.
    pub layer_weights: Vec<Vec<u8>>,
    pub wires: Vec<Vec<f32>>,
    /// One entry for each field that was sampled: the height, the surface, the weights and then the wires.
    pub non_finite: Vec<NonFinite>,
}

/// The part of a tile that one band covers.
#[derive(Clone, Copy)]
pub struct BandRegion {
    pub first_row: usize,
    pub region: SampleRegion,
}

/// Splits a region into bands, from north to south.
pub fn split_into_bands(region: SampleRegion) -> impl Iterator<Item = BandRegion> {
    let [width, height] = region.size;
    let rows = (SAMPLES_PER_BAND / width as usize).next_multiple_of(PATCH_SIDE).max(PATCH_SIDE) as u32;
    (0..height).step_by(rows as usize).map(move |top| BandRegion {
        first_row: top as usize,
        region: region.part([0, top as i32], [width, rows.min(height - top)]),
    })
}

impl BandSampler {
    pub fn sample(&self, evaluator: &mut Evaluator, band: BandRegion, task: &Task) -> Result<RowBand, EvalError> {
        let BandRegion { first_row, region } = band;
        let [width, row_count] = region.size.map(|count| count as usize);
        let texels = self.sample_surface(evaluator, region, task)?;
        let mut sample = |field: &Arc<Field>| evaluator.sample_region(field, region, task);
        let heights = self.height.as_ref().map_or(Ok(Vec::new()), &mut sample)?;
        let weights: Vec<Vec<f32>> = self.layer_weights.iter().map(&mut sample).collect::<Result<_, _>>()?;
        let wires: Vec<Vec<f32>> = self.wires.iter().map(sample).collect::<Result<_, _>>()?;
        let sampled = [&heights[..], bytemuck::cast_slice(&texels)].into_iter().filter(|numbers| !numbers.is_empty());
        let sampled = sampled.chain(weights.iter().chain(&wires).map(Vec::as_slice));
        let non_finite = sampled.map(|numbers| NonFinite::among(numbers, region)).collect();
        let rows = first_row..first_row + row_count;
        Ok(RowBand { width, rows, heights, texels, layer_weights: quantize_weights(&weights), wires, non_finite })
    }

    /// Multiplies the material's own occlusion by that of the surrounding terrain.
    fn sample_surface(
        &self,
        evaluator: &mut Evaluator,
        region: SampleRegion,
        task: &Task,
    ) -> Result<Vec<SurfaceTexel>, EvalError> {
        let Some(surface) = &self.surface else { return Ok(Vec::new()) };
        let mut texels = evaluator.texels(surface, region, task)?;
        if let Some(sky_view) = &self.sky_view {
            let width = region.size[0] as usize;
            let cells = sky_view.size().map(|count| (count - 1) as f64);
            for (index, texel) in texels.iter_mut().enumerate() {
                let position = region.position_of([index % width, index / width].map(|at| at as f64));
                let [x, y] =
                    [0, 1].map(|axis| ((position[axis] / surface.world.size[axis] + 0.5) * cells[axis]) as f32);
                // An engine already knows how much of the sky the slope itself hides, so that is divided out.
                texel.occlusion *= (sky_view.bilinear(x, y) / (0.5 + 0.5 * texel.ground_normal_y)).min(1.0);
            }
        }
        Ok(texels)
    }
}

/// Rounds the running sum rather than each weight, so that the codes add up to 255 and none is off by a whole one.
fn quantize_weights(weights: &[Vec<f32>]) -> Vec<Vec<u8>> {
    let count = weights.first().map_or(0, Vec::len);
    let mut codes = vec![vec![0; count]; weights.len()];
    for sample in 0..count {
        let weight = |layer: usize| weights[layer][sample].max(0.0) + if layer == 0 { 1e-9 } else { 0.0 };
        let total: f32 = (0..weights.len()).map(weight).sum();
        let mut sum = 0.0;
        let mut previous_rounded_sum = 0;
        for (layer, codes) in codes.iter_mut().enumerate() {
            sum += weight(layer);
            let rounded_sum = (255.0 * (sum / total)).round() as u8;
            codes[sample] = rounded_sum.saturating_sub(previous_rounded_sum);
            previous_rounded_sum = rounded_sum;
        }
    }
    codes
}
