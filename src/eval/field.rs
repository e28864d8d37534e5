//! A wire that is ready to be sampled: its program, with the rasters and caches that it reads.

use std::collections::HashSet;
use std::sync::Arc;

use super::sampling::GRID;
use super::tile_pool::TILE_STRIDE;
use crate::cache::ContentKey;
use crate::compile::Program;
use crate::document::{Type, World};
use crate::library::Library;
use crate::raster::layout::LineTable;
use crate::raster::{ScannedMaterial, SplinePyramid};

pub struct Field {
    /// A hash of its code, its values and all that lies upstream.
    pub key: ContentKey,
    pub ty: Type,
    pub world: World,
    pub(super) program: Program,
    pub(super) library: Arc<Library>,
    /// One for each slot that is a raster layer or a cache, in order.
    pub(super) tiled_sources: Vec<TiledSource>,
    /// One for each slot that is a line, in order.
    pub(super) lines: Vec<LineTable>,
    /// One for each slot that is a scanned set, in order.
    pub(super) scans: Vec<(ContentKey, Arc<ScannedMaterial>)>,
    /// How many caches nest behind it.
    pub(super) depth: u32,
}

/// Something that a shader reads in tiles.
#[derive(Clone)]
pub(super) enum TiledSource {
    Layer(ContentKey, Arc<SplinePyramid>),
    Cache(Arc<Field>),
}

impl TiledSource {
    /// How far its tiles are shifted, in samples. A tile reads a little beyond its own area, so n tiles
    /// in a row would need n + 2 from a cache with the same borders, and need n + 1 from a staggered one.
    pub fn stagger(&self) -> u32 {
        match self {
            Self::Layer(..) => 0,
            Self::Cache(field) => field.depth % 2 * TILE_STRIDE as u32 / 2,
        }
    }

    pub fn channels(&self) -> usize {
        match self {
            Self::Layer(..) => 1,
            Self::Cache(field) => field.channels(),
        }
    }

    pub fn key(&self) -> ContentKey {
        match self {
            Self::Layer(key, _) => *key,
            Self::Cache(field) => field.key,
        }
    }
}

impl Field {
    /// Its scanned sets, each once however many nodes read it.
    pub(super) fn distinct_scans(&self) -> Vec<(ContentKey, Arc<ScannedMaterial>)> {
        let mut seen = HashSet::new();
        self.scans.iter().filter(|(key, _)| seen.insert(*key)).cloned().collect()
    }

    /// Whether its nodes' code accesses a struct member of any of these names.
    pub fn accesses_any_member(&self, names: &[&str]) -> bool {
        let shader = GRID.link_with(&self.program, self.ty, &self.library);
        names.iter().any(|name| shader.accesses_member(name))
    }

    /// See [`Program::cost`].
    pub fn cost(&self) -> u64 {
        self.program.cost()
    }

    /// How many numbers `grid.wgsl` writes for each sample.
    pub fn channels(&self) -> usize {
        match self.ty {
            Type::Material => 3,
            Type::Scatter => 2,
            Type::Marcher => 6,
            Type::Sun => 7,
            Type::Sky => 22,
            Type::Film | Type::Water | Type::Clouds => 5,
            ty => ty.components().unwrap_or(1),
        }
    }
}
