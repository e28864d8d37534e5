//! Packs every grid that an exported shader reads into one float texture, as mip pyramids of cubic B-spline
//! coefficients behind a directory. The compiler's `standalone.wgsl` reads the texture, and describes its layout.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::ktx::{KtxTexture, TexelFormat};
use crate::eval::{EvalError, Evaluator, Field, SampleRegion};
use crate::raster::layout::LineTable;
use crate::raster::{Grid, SplinePyramid, local_coefficients};
use crate::task::Task;

/// The texture's width, and its greatest height. It is the largest side that every WebGPU device allows.
const TEXTURE_SIDE: usize = 8192;
/// The number of floats that the directory has for each channel of a grid.
const DIRECTORY_ENTRY_LENGTH: usize = 256;
/// A cached field's finest level has up to this many samples across the world.
const CACHE_SAMPLES: f32 = 2048.0;
/// A cached field reaches this share of the world beyond each edge.
const CACHE_MARGIN: f32 = 0.125;

/// One grid, and the range of its mip levels that goes into the texture.
pub struct ExportedGrid {
    source: GridSource,
    /// Level `n` has cells of 2ⁿ times a raster's own, or of 2ⁿ metres for a cached field.
    pub levels: RangeInclusive<i32>,
}

enum GridSource {
    Raster(Arc<SplinePyramid>),
    /// Stored as one level, which holds its rows as they are.
    Line(LineTable),
    CachedField {
        field: Arc<Field>,
        /// The size in metres of the area around the origin that is sampled.
        extent: [f32; 2],
        /// The distance in metres after which the field repeats, or 0 if it does not.
        period: [f32; 2],
    },
}

/// The cells of one level that are stored, with room for all that is read past the edges.
struct LevelWindow {
    first: [i32; 2],
    size: [usize; 2],
}

impl ExportedGrid {
    pub fn of_raster(pyramid: Arc<SplinePyramid>) -> Self {
        Self { levels: 0..=pyramid.levels().len() as i32 - 1, source: GridSource::Raster(pyramid) }
    }

    pub fn of_line(table: LineTable) -> Self {
        Self { levels: 0..=0, source: GridSource::Line(table) }
    }

    /// `period` is given for a tileable material, of which one repeat is enough.
    pub fn of_cached_field(field: Arc<Field>, period: Option<f32>) -> Self {
        let extent = period.map_or(field.world.extent(), |period| [period; 2]);
        let level = |samples: f32| (extent[0].max(extent[1]) / samples).log2().ceil() as i32;
        Self {
            levels: level(CACHE_SAMPLES)..=level(0.25),
            source: GridSource::CachedField { field, extent, period: [period.unwrap_or(0.0); 2] },
        }
    }

    pub fn is_cached_field(&self) -> bool {
        matches!(self.source, GridSource::CachedField { .. })
    }

    fn channels(&self) -> usize {
        if let GridSource::CachedField { field, .. } = &self.source { field.channels() } else { 1 }
    }

    fn window(&self, level: i32) -> LevelWindow {
        let cells = [0, 1].map(|axis| match &self.source {
            GridSource::Raster(pyramid) => {
                let count = pyramid.levels()[level as usize].size()[axis] as i32;
                let margin = count / 32 + 7;
                -margin..count + margin
            }
            GridSource::Line(table) => 0..[4, table.rows.len() as i32][axis],
            GridSource::CachedField { extent, .. } => {
                let half = ((0.5 + CACHE_MARGIN) * extent[axis] / 2f32.powi(level)) as i32 + 6;
                -half..half
            }
        });
        LevelWindow { first: [cells[0].start, cells[1].start], size: cells.map(|range| range.len()) }
    }

    fn texture_rows(&self) -> usize {
        let rows = |level| self.window(level).size.iter().product::<usize>().div_ceil(TEXTURE_SIDE);
        self.channels() * self.levels.clone().map(rows).sum::<usize>()
    }

    /// Gives a level's B-spline coefficients, as one list for each channel.
    fn coefficients(&self, level: i32, evaluator: &mut Evaluator, task: &Task) -> Result<Vec<Vec<f32>>, EvalError> {
        let LevelWindow { first, size } = self.window(level);
        let (field, period) = match &self.source {
            GridSource::Raster(pyramid) => {
                return Ok(vec![pyramid.window(level as usize, first.map(|at| at as isize), size)]);
            }
            GridSource::Line(table) => return Ok(vec![table.rows.as_flattened().to_vec()]),
            GridSource::CachedField { field, period, .. } => (field, *period),
        };
        let step = 2f32.powi(level);
        let region = SampleRegion {
            first: first.map(|at| at as f32),
            step: [step; 2],
            size: size.map(|count| count as u32),
            footprint: step,
            period,
        };
        let samples = evaluator.sample_region(field, region, task)?;
        let channels = self.channels();
        let plane = |channel: usize| Grid::new(size[0], samples[channel..].iter().step_by(channels).copied().collect());
        Ok((0..channels).map(|channel| local_coefficients(&plane(channel)).cells().to_vec()).collect())
    }
}

/// Drops the finest levels of the largest grids until all fit. Gives `None` if they cannot.
pub fn pack_grids(
    grids: &mut [ExportedGrid],
    evaluator: &mut Evaluator,
    task: &Task,
) -> Result<Option<KtxTexture>, EvalError> {
    let entry_count: usize = grids.iter().map(ExportedGrid::channels).sum();
    let directory_rows = (DIRECTORY_ENTRY_LENGTH * entry_count).div_ceil(TEXTURE_SIDE);
    while directory_rows + grids.iter().map(ExportedGrid::texture_rows).sum::<usize>() > TEXTURE_SIDE {
        let reducible = grids.iter_mut().filter(|grid| grid.levels.start() < grid.levels.end());
        let Some(largest) = reducible.max_by_key(|grid| grid.texture_rows()) else { return Ok(None) };
        largest.levels.next();
    }
    let mut texels = vec![0.0; directory_rows * TEXTURE_SIDE];
    let mut entry_start = 0;
    for grid in grids.iter() {
        let [width, height] = match &grid.source {
            GridSource::Raster(pyramid) => pyramid.size(),
            GridSource::Line(table) => [table.count, texels.len() / TEXTURE_SIDE],
            GridSource::CachedField { .. } => [0; 2],
        };
        let header = [width as f32, height as f32, *grid.levels.start() as f32, *grid.levels.end() as f32];
        for (index, level) in grid.levels.clone().enumerate() {
            let LevelWindow { first, size } = grid.window(level);
            for (channel, coefficients) in grid.coefficients(level, evaluator, task)?.into_iter().enumerate() {
                let first_row = texels.len() / TEXTURE_SIDE;
                let record = [first_row as f32, size[0] as f32, size[1] as f32, first[0] as f32, first[1] as f32];
                let entry = &mut texels[entry_start + channel * DIRECTORY_ENTRY_LENGTH..];
                entry[..header.len()].copy_from_slice(&header);
                entry[header.len() + index * record.len()..][..record.len()].copy_from_slice(&record);
                texels.extend(coefficients);
                texels.resize(texels.len().next_multiple_of(TEXTURE_SIDE), 0.0);
            }
        }
        entry_start += grid.channels() * DIRECTORY_ENTRY_LENGTH;
    }
    let size = [TEXTURE_SIDE, texels.len() / TEXTURE_SIDE].map(|count| count as u32);
    let levels = vec![bytemuck::cast_slice(&texels).to_vec()];
    Ok(Some(KtxTexture { format: TexelFormat::R32Float, size, layers: None, levels }))
}
