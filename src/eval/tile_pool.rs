//! The raster and cache tiles that are resident on the GPU: an LRU atlas, and the hashed page table that finds them.
//!
//! The layout and the hash here are mirrored in `shaders/tiles.wgsl`.

use std::collections::HashMap;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use lru::LruCache;
use wgpu::{TextureFormat, TextureUsages};

use crate::cache::ContentKey;
use crate::gpu::{Gpu, TextureDescriptor};

/// A tile holds cubic B-spline coefficients. It starts three before its own first, and ends four after
/// its last: a cubic reaches one back and two on, and making a coefficient takes two more each way.
pub const TILE_SIDE: usize = 64;
pub const TILE_APRON: usize = 3;
pub const TILE_STRIDE: usize = TILE_SIDE - 7;

const SLOTS_ACROSS: u32 = 64;
pub const CAPACITY: usize = (SLOTS_ACROSS * SLOTS_ACROSS) as usize;
const PAGES_ACROSS: u32 = 128;
const PAGES: usize = (PAGES_ACROSS * PAGES_ACROSS) as usize;
/// Ids have 12 bits, and 0 marks an empty page.
const MAX_ID: u32 = 4095;

/// One channel of a tile.
pub type Tile = Arc<[f32]>;

/// A tile as a shader asks for it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct TileRequest {
    /// The source's id in the top 12 bits, and below that the level.
    pub source_and_level: u32,
    pub tile: [i32; 2],
    pub period: [u32; 2],
}

impl TileRequest {
    pub fn id(&self) -> u32 {
        self.source_and_level >> 20
    }

    pub fn level(&self) -> i32 {
        i32::from((self.source_and_level >> 12) as u8) - 128
    }
}

/// A tile by its content, which outlives any id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TileId {
    pub source: ContentKey,
    pub channel: usize,
    pub level: i32,
    pub tile: [i32; 2],
    pub period: [u32; 2],
}

pub struct TilePool {
    pub pages: wgpu::TextureView,
    /// A single texel until a tile is needed, since most procedural graphs never need one.
    pub atlas: wgpu::TextureView,
    slots: LruCache<TileId, u32>,
    ids: HashMap<(ContentKey, usize), u32>,
}

impl TilePool {
    pub fn new(gpu: &Gpu) -> Self {
        let pages = texture(gpu, "tile page table", PAGES_ACROSS, TextureFormat::Rgba32Uint);
        let atlas = texture(gpu, "tile pool", 1, TextureFormat::R32Float);
        Self { pages, atlas, slots: LruCache::unbounded(), ids: HashMap::new() }
    }

    /// Gives each channel its id, and puts the tiles on the GPU. `None` if they cannot all be there at once.
    pub fn upload(
        &mut self,
        gpu: &Gpu,
        channels: &[(ContentKey, usize)],
        tiles: &HashMap<TileId, Tile>,
    ) -> Option<Vec<u32>> {
        if tiles.len() > CAPACITY || channels.len() > MAX_ID as usize {
            return None;
        }
        let mut changed = self.ids.len() + channels.len() > MAX_ID as usize;
        if changed {
            self.ids.clear();
            self.slots.clear();
        }
        let mut id = |channel: &(ContentKey, usize)| {
            let next = self.ids.len() as u32 + 1;
            *self.ids.entry(*channel).or_insert(next)
        };
        let ids = channels.iter().map(&mut id).collect();
        // Looking a tile up protects it, so that only others make way.
        let absent: Vec<_> = tiles.iter().filter(|(name, _)| self.slots.get(name).is_none()).collect();
        for (name, tile) in absent {
            if self.atlas.texture().width() == 1 {
                self.atlas = texture(gpu, "tile pool", SLOTS_ACROSS * TILE_SIDE as u32, TextureFormat::R32Float);
            }
            let slot = if self.slots.len() < CAPACITY { self.slots.len() as u32 } else { self.slots.pop_lru()?.1 };
            let corner = [slot % SLOTS_ACROSS, slot / SLOTS_ACROSS].map(|at| at * TILE_SIDE as u32);
            gpu.write_texels(&self.atlas, corner, TILE_SIDE as u32, tile);
            self.slots.put(*name, slot);
            changed = true;
        }
        if changed {
            gpu.write_texels(&self.pages, [0, 0], PAGES_ACROSS, &self.page_table());
        }
        Some(ids)
    }

    /// Whether the tile is on the GPU. Asking protects it from eviction.
    pub fn holds(&mut self, tile: &TileId) -> bool {
        self.slots.get(tile).is_some()
    }

    /// Open addressing with linear probing, at most a quarter full.
    fn page_table(&self) -> Vec<[u32; 4]> {
        let mut pages = vec![[0; 4]; PAGES];
        for (tile, slot) in &self.slots {
            let name = self.ids[&(tile.source, tile.channel)] << 20 | (tile.level + 128).cast_unsigned() << 12;
            let [x, y] = tile.tile.map(i32::cast_unsigned);
            let period = tile.period[0] ^ tile.period[1].wrapping_mul(0x47b1_e29b);
            let mixed = ((name >> 12) ^ period)
                .wrapping_add(x.wrapping_mul(0x8f3a_6c5d))
                .wrapping_add(y.wrapping_mul(0xd25c_84a7));
            let mut page = ((mixed ^ mixed >> 15).wrapping_mul(0xa3c5_9ac5) >> 18) as usize;
            while pages[page][0] != 0 {
                page = (page + 1) % PAGES;
            }
            pages[page] = [name | slot, x, y, period];
        }
        pages
    }
}

fn texture(gpu: &Gpu, label: &'static str, side: u32, format: TextureFormat) -> wgpu::TextureView {
    gpu.texture(TextureDescriptor::new(label, [side; 2], format, TextureUsages::COPY_DST))
}
