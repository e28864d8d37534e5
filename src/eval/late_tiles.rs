//! Runs kernels without waiting for their tile requests, which are served a frame or two late.
//!
//! Until a tile comes, the shader reads a coarser one: see `FALLBACK_LEVELS` in `shaders/tiles.wgsl`. A raster's
//! coarsest levels are always resident for that, and each tile of a cache comes with an ancestor.

use std::collections::HashMap;

use wgpu::BufferUsages;

use super::dispatch::{TileFeedback, TileList, TiledChannel};
use super::field::TiledSource;
use super::tile_pool::{CAPACITY, TILE_STRIDE, Tile, TileId};
use super::{EvalError, Evaluator, Field, Kernel};
use crate::cache::Shared;
use crate::gpu::{Encoder, ReadbackQueue, Resources, Workgroups};
use crate::task::Task;

/// A raster's levels with no more tiles than this along a side are kept resident.
const RESIDENT_TILES_ACROSS: usize = 2;
const ANCESTOR_LEVELS: i32 = 3;

#[derive(Default)]
pub struct LateTiles {
    /// This frame's feedback buffer, and the channels that its kernels read.
    recording: Option<(wgpu::Buffer, Vec<TiledChannel>)>,
    feedback: ReadbackQueue<Vec<TiledChannel>>,
    made: Shared<HashMap<TileId, Tile>>,
}

/// Tiles that a frame missed, to be made on any thread.
pub struct MissedTiles {
    list: TileList,
    made: Shared<HashMap<TileId, Tile>>,
}

impl LateTiles {
    /// Uploads the tiles that have been made since the last frame, and gives any that an earlier frame missed.
    pub fn begin_frame(&mut self, evaluator: &mut Evaluator) -> Option<MissedTiles> {
        self.recording = None;
        let made = std::mem::take(&mut *self.made.lock());
        let mut channels = Vec::new();
        for channel in made.keys().map(|tile| (tile.source, tile.channel)) {
            channels.extend((!channels.contains(&channel)).then_some(channel));
        }
        // If they do not all fit, they are asked for again.
        evaluator.tile_pool.upload(&evaluator.gpu, &channels, &made);
        let (feedback, channels) = self.feedback.newest::<TileFeedback>()?;
        let list = feedback[0].requested(&channels);
        (!list.is_empty()).then(|| MissedTiles { list, made: self.made.clone() })
    }

    /// Records one run of a kernel, with the tiles that are resident.
    pub fn record(
        &mut self,
        evaluator: &mut Evaluator,
        encoder: &mut Encoder,
        (field, kernel): (&Field, &'static Kernel),
        resources: &[&Resources],
        workgroups: Workgroups<'_>,
    ) -> Result<(), EvalError> {
        let mut coarsest = HashMap::new();
        for source in &field.tiled_sources {
            let absent = Vec::from_iter(coarsest_tiles(source).filter(|tile| !evaluator.tile_pool.holds(tile)));
            if !absent.is_empty() && coarsest.len() < CAPACITY / 4 {
                evaluator.fetch(source, &absent, &mut coarsest, &Task::default())?;
            }
        }
        let bound = evaluator.bind(field, kernel, &coarsest)?;
        let (feedback, channels) = self.recording.get_or_insert_with(|| {
            let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
            (encoder.zeroed_buffer("tile feedback", size_of::<TileFeedback>(), usage), Vec::new())
        });
        channels.extend(bound.channels);
        let own = bound.resources.with("feedback", &*feedback);
        Ok(encoder.dispatch(&bound.pipeline, &[resources, &[&own]].concat(), workgroups)?)
    }

    /// Asks for this frame's requests.
    pub fn end_frame(&mut self, encoder: &mut Encoder) {
        if let Some((feedback, channels)) = self.recording.take().filter(|(_, channels)| !channels.is_empty()) {
            self.feedback.push(encoder.read_later(&feedback), channels);
        }
    }
}

impl MissedTiles {
    pub fn make(mut self, evaluator: &mut Evaluator, task: &Task) -> Result<(), EvalError> {
        let mut made = HashMap::new();
        for (source, tiles) in self.list.values_mut() {
            if let TiledSource::Cache(_) = source {
                let ancestor = |tile: &TileId| TileId {
                    level: tile.level + ANCESTOR_LEVELS,
                    tile: tile.tile.map(|at| at >> ANCESTOR_LEVELS),
                    ..*tile
                };
                tiles.extend(Vec::from_iter(tiles.iter().map(ancestor)));
            }
            evaluator.fetch(source, tiles, &mut made, task)?;
        }
        self.made.lock().extend(made);
        Ok(())
    }
}

/// The tiles of a raster's coarsest levels. A cache has no coarsest level.
fn coarsest_tiles(source: &TiledSource) -> impl Iterator<Item = TileId> {
    let (size, levels) = match source {
        TiledSource::Layer(_, pyramid) => (pyramid.size(), pyramid.levels().len()),
        TiledSource::Cache(_) => ([0; 2], 0),
    };
    let counts = move |level: usize| size.map(|cells| (cells >> level) / TILE_STRIDE + 1);
    let small = (0..levels).filter(move |&level| counts(level).iter().all(|&count| count <= RESIDENT_TILES_ACROSS));
    small.flat_map(move |level| {
        let [columns, rows] = counts(level);
        (0..columns * rows).map(move |index| TileId {
            source: source.key(),
            channel: 0,
            level: level as i32,
            tile: [index % columns, index / columns].map(|at| at as i32),
            period: [0; 2],
        })
    })
}
