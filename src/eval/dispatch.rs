//! Runs a kernel over a field, and serves its tile requests until it misses none.
//!
//! After each dispatch a feedback buffer lists the raster and cache tiles that the shader missed. Those are made and
//! uploaded, and the dispatch is repeated, so the result is always exact.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use bytemuck::{Pod, Zeroable};
use wgpu::{BufferUsages, TextureFormat};

use super::field::TiledSource;
use super::sampling::{Patch, TILING_GRID};
use super::texture_sets::TextureSetBindings;
use super::tile_pool::{TILE_APRON, TILE_SIDE, TILE_STRIDE, Tile, TileId, TileRequest};
use super::{EvalError, Evaluator, Field, Kernel};
use crate::cache::ContentKey;
use crate::compile::{Slot, SlotData, UNIFORM_ROWS, pack_values};
use crate::document::EdgeMode;
use crate::gpu::{ComputePipeline, Gpu, GpuError, Resources};
use crate::raster::{Grid, local_coefficients};
use crate::task::Task;

const MAX_REQUESTS: usize = 2048;
/// The width of the texture that holds a graph's values.
const ROWS_ACROSS: usize = 2048;

/// Mirrors `TileFeedback` in `shaders/tiles.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct TileFeedback {
    cut_short: u32,
    claimed: [u32; MAX_REQUESTS],
    requests: [TileRequest; MAX_REQUESTS],
}

/// One channel of a raster or a cache, with the id by which shaders ask for its tiles.
#[derive(Clone)]
pub(super) struct TiledChannel {
    id: u32,
    source: TiledSource,
    channel: usize,
}

/// Tiles to be made, by the content key of their source.
pub(super) type TileList = HashMap<ContentKey, (TiledSource, Vec<TileId>)>;

impl TileFeedback {
    /// The tiles of these channels that were missed.
    pub(super) fn requested(&self, channels: &[TiledChannel]) -> TileList {
        let mut requested = TileList::new();
        for (_, request) in self.claimed.iter().zip(&self.requests).filter(|(claimed, _)| **claimed != 0) {
            let Some(TiledChannel { source, channel, .. }) = channels.iter().find(|it| it.id == request.id()) else {
                continue;
            };
            let TileRequest { tile, period, .. } = *request;
            let name = TileId { source: source.key(), channel: *channel, level: request.level(), tile, period };
            requested.entry(name.source).or_insert_with(|| (source.clone(), Vec::new())).1.push(name);
        }
        requested
    }
}

/// A kernel that is ready to run over a field, but for its `feedback` buffer and its own resources.
pub(super) struct BoundKernel {
    pub pipeline: ComputePipeline,
    pub resources: Resources,
    pub channels: Vec<TiledChannel>,
}

impl Evaluator {
    /// The kernel may be run several times, so it must not build on what it wrote before.
    pub fn dispatch(
        &mut self,
        field: &Field,
        kernel: &'static Kernel,
        resources: &[&Resources],
        workgroups: [u32; 3],
        task: &Task,
    ) -> Result<(), EvalError> {
        let gpu = self.gpu.clone();
        // Holding every tile asked for so far means that each round gains on the last.
        let mut resident = HashMap::new();
        loop {
            let began = Instant::now();
            let built = self.pipelines.built;
            let bound = self.bind(field, kernel, &resident)?;
            let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
            let feedback = gpu.buffer("tile feedback", size_of::<TileFeedback>(), usage);
            let own = bound.resources.with("feedback", &feedback);
            bound.pipeline.dispatch(&gpu, &[resources, &[&own]].concat(), workgroups)?;

            let feedback: Vec<TileFeedback> = gpu.read(&feedback)?;
            self.pipelines.compiling += if self.pipelines.built > built { began.elapsed() } else { Duration::ZERO };
            if let Some(blamed_loop) = feedback[0].cut_short.checked_sub(1) {
                return Err(kernel.overrun_error(field, blamed_loop));
            }
            let requested = feedback[0].requested(&bound.channels);
            if requested.is_empty() {
                return Ok(());
            }
            let before = resident.len();
            for (source, names) in requested.values() {
                self.fetch(source, names, &mut resident, &task.quiet())?;
            }
            if resident.len() == before {
                return Err(GpuError::Device("a shader cannot find the tiles that it was given".into()).into());
            }
        }
    }

    /// Builds the pipeline if need be, and puts the field's values and these tiles on the GPU.
    pub(super) fn bind(
        &mut self,
        field: &Field,
        kernel: &'static Kernel,
        tiles: &HashMap<TileId, Tile>,
    ) -> Result<BoundKernel, EvalError> {
        let gpu = &self.gpu;
        // Too many sets are refused here, before a long compile.
        let (scan_keys, scans): (Vec<ContentKey>, Vec<_>) = field.distinct_scans().into_iter().unzip();
        let scans = match self.scan_arrays.get(ContentKey::of(&scan_keys)) {
            None if !scans.is_empty() => {
                Some(self.scan_arrays.insert(ContentKey::of(&scan_keys), TextureSetBindings::new(gpu, &scans)?, 1))
            }
            known => known,
        };
        let pipeline = self.pipelines.get(gpu, field, kernel)?;
        let sources = field.tiled_sources.iter();
        let channels = Vec::from_iter(sources.flat_map(|source| (0..source.channels()).map(move |at| (source, at))));
        let keys = Vec::from_iter(channels.iter().map(|(source, channel)| (source.key(), *channel)));
        let ids = self.tile_pool.upload(gpu, &keys, tiles).ok_or(EvalError::TooManyTiles)?;
        let values =
            self.values.get_or_make(ContentKey::of((field.key, &ids)), || upload_values(gpu, field, &ids, &scan_keys));
        let resources = values.with("page_table", &self.tile_pool.pages).with("tile_pool", &self.tile_pool.atlas);
        let channel = |((source, channel), id): ((&TiledSource, usize), u32)| TiledChannel {
            id,
            source: source.clone(),
            channel,
        };
        Ok(BoundKernel {
            pipeline,
            resources: scans.iter().fold(resources, |resources, scans| scans.add_to(resources)),
            channels: channels.into_iter().zip(ids).map(channel).collect(),
        })
    }

    /// Adds these tiles of one source to `resident`.
    pub(super) fn fetch(
        &mut self,
        source: &TiledSource,
        names: &[TileId],
        resident: &mut HashMap<TileId, Tile>,
        task: &Task,
    ) -> Result<(), EvalError> {
        let corner = |name: &TileId| {
            name.tile.map(|at| at as isize * TILE_STRIDE as isize - TILE_APRON as isize - source.stagger() as isize)
        };
        let field = match source {
            TiledSource::Cache(field) => field,
            TiledSource::Layer(_, pyramid) => {
                resident.extend(
                    names
                        .iter()
                        .map(|name| (*name, pyramid.window(name.level as usize, corner(name), [TILE_SIDE; 2]).into())),
                );
                return Ok(());
            }
        };
        // One evaluation gives every channel of a tile.
        let channels = field.channels();
        let mut missing = Vec::new();
        for name in names.iter().flat_map(|name| (0..channels).map(|channel| TileId { channel, ..*name })) {
            match self.tiles.get(ContentKey::of(name)) {
                Some(tile) => _ = resident.insert(name, tile),
                None if missing.contains(&TileId { channel: 0, ..name }) => {}
                None => missing.push(TileId { channel: 0, ..name }),
            }
        }
        // Neighbours are made together, since they read the same tiles further up.
        missing.sort_by_key(|name| (name.level, name.tile));
        let patch = |index: usize| {
            let name = &missing[index];
            let step = 2f32.powi(missing[index].level);
            Patch::new(corner(name).map(|at| at as f32), [step; 2], step, name.period.map(f32::from_bits))
        };
        let mut made = Vec::new();
        self.patches(field, (&TILING_GRID, channels), missing.len(), patch, task, |index, samples| {
            for channel in 0..channels {
                let plane = Grid::new(TILE_SIDE, samples[channel..].iter().step_by(channels).copied().collect());
                made.push((TileId { channel, ..missing[index] }, Tile::from(local_coefficients(&plane).cells())));
            }
        })?;
        for (name, tile) in made {
            resident
                .insert(name, self.tiles.insert(ContentKey::of(name), tile, size_of::<[f32; TILE_SIDE * TILE_SIDE]>()));
        }
        Ok(())
    }
}

/// The values, as `shaders/values.wgsl` reads them. A cache's row holds its channels' ids and its
/// stagger; a layer's, its id, size, last level and rule; a scan's, its place in `scan_keys`.
fn upload_values(gpu: &Gpu, field: &Field, ids: &[u32], scan_keys: &[ContentKey]) -> Resources {
    let mut tiled_sources = field.tiled_sources.iter();
    let mut ids = ids.iter().copied();
    let mut scans = field.scans.iter().filter_map(|(key, _)| scan_keys.iter().position(|known| known == key));
    let mut tiled = || match tiled_sources.next() {
        Some(TiledSource::Layer(_, pyramid)) => {
            let [width, height] = pyramid.size().map(|count| count as u32);
            [
                ids.next().unwrap_or(0),
                width,
                height,
                pyramid.levels().len() as u32 - 1 + 256 * u32::from(field.world.beyond == EdgeMode::Mirror),
            ]
        }
        Some(cache) => {
            let [x, y, z] =
                [0, 1, 2].map(|channel| if channel < cache.channels() { ids.next().unwrap_or(0) } else { 0 });
            [x, y, z, cache.stagger()]
        }
        None => [0; 4],
    };
    let mut tables = field.lines.iter().cloned();
    let mut rows = pack_values(&field.program, field.world, |slot| match slot {
        Slot::Scan(_) => SlotData::Handle([scans.next().unwrap_or(0) as u32; 4]),
        Slot::Line { .. } => SlotData::Line(tables.next().expect("a field has a table for each line")),
        _ => SlotData::Handle(tiled()),
    });
    let lines = rows.len().div_ceil(ROWS_ACROSS).max(1);
    rows.resize(lines * ROWS_ACROSS, [0; 4]);
    let far = gpu.texture_of("all values", [ROWS_ACROSS as u32, lines as u32], TextureFormat::Rgba32Uint, &rows);
    let near = gpu.buffer_of("values", &rows[..UNIFORM_ROWS], BufferUsages::UNIFORM);
    Resources::default().with("values", &near).with("all_values", &far)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn the_feedback_buffer_has_the_shaders_layout() {
        let files = [include_str!("shaders/tiles.wgsl")];
        assert_layout!(TileRequest, "TileRequest", files; source_and_level, tile, period);
        assert_layout!(TileFeedback, "TileFeedback", files; cut_short, claimed, requests);
    }
}
