//! Keeps the heights of the mesh's vertices on the GPU, so that a frame uploads only the blocks that are new.

use glam::{IVec2, Vec2, Vec3Swizzles};
use lru::LruCache;
use wgpu::{TextureFormat, TextureUsages};

use super::block::CELLS;
use super::quadtree::{QuadtreeNode, TerrainQuadtree};
use crate::cache::ContentKey;
use crate::gpu::{Gpu, TextureDescriptor};

/// `mesh.wgsl` has these too. A block's vertices lie in a row.
const BLOCK_TEXELS: u32 = ((CELLS + 1) * (CELLS + 1)) as u32;
const SLOTS_ACROSS: u32 = 16;
const SLOT_LIMITS: [usize; 2] = [4096, 1 << 17];

pub struct HeightAtlas {
    /// Each texel is a vertex's own height, and that on its parent's mesh.
    pub texture: wgpu::TextureView,
    capacity: usize,
    /// The content key of the ground that it holds.
    ground: ContentKey,
    slots: LruCache<(i32, IVec2), u32>,
}

impl HeightAtlas {
    /// Makes sure that `atlas` is of this ground, and has room for all of its quadtree's blocks and as many again.
    pub fn prepare<'a>(
        atlas: &'a mut Option<Self>,
        gpu: &Gpu,
        ground: ContentKey,
        land: &TerrainQuadtree,
    ) -> &'a mut Self {
        let capacity = (2 * land.nodes.len()).next_power_of_two().clamp(SLOT_LIMITS[0], SLOT_LIMITS[1]);
        atlas.take_if(|atlas| atlas.capacity < capacity);
        let atlas = atlas.get_or_insert_with(|| {
            let size = [SLOTS_ACROSS * BLOCK_TEXELS, capacity as u32 / SLOTS_ACROSS];
            let descriptor =
                TextureDescriptor::new("mesh heights", size, TextureFormat::Rg32Float, TextureUsages::COPY_DST);
            Self { texture: gpu.texture(descriptor), capacity, ground, slots: LruCache::unbounded() }
        });
        if std::mem::replace(&mut atlas.ground, ground) != ground {
            atlas.slots.clear();
        }
        atlas
    }

    /// The slot of each of these blocks. Those that had none are uploaded.
    pub fn slots_of(&mut self, gpu: &Gpu, land: &TerrainQuadtree, nodes: &[&QuadtreeNode]) -> Vec<u32> {
        let mut new = Vec::new();
        let mut slot_of = |node: &&'_ QuadtreeNode| {
            let name = (node.block.level, node.block.coords);
            self.slots.get(&name).copied().unwrap_or_else(|| {
                let evicted = (self.slots.len() == self.capacity).then(|| self.slots.pop_lru()).flatten();
                let slot = evicted.map_or(self.slots.len() as u32, |(_, slot)| slot);
                self.slots.put(name, slot);
                new.push((slot, vertex_heights(land, node)));
                slot
            })
        };
        let slots = nodes.iter().map(&mut slot_of).collect();
        for run in new.chunk_by(|(a, _), (b, _)| a + 1 == *b && b % SLOTS_ACROSS != 0) {
            let first = run[0].0;
            let texels = Vec::from_iter(run.iter().flat_map(|(_, heights)| *heights));
            let corner = [first % SLOTS_ACROSS * BLOCK_TEXELS, first / SLOTS_ACROSS];
            gpu.write_texels(&self.texture, corner, texels.len() as u32, &texels);
        }
        slots
    }
}

/// Vertices beyond the edge of a cut block are moved onto it.
fn vertex_heights(land: &TerrainQuadtree, node: &QuadtreeNode) -> [[f32; 2]; BLOCK_TEXELS as usize] {
    let [first, last] = land.bounds.block_box(&node.block).map(|corner| node.block.to_cells(corner.xz()));
    std::array::from_fn(|index| {
        let cells = Vec2::new((index % (CELLS + 1)) as f32, (index / (CELLS + 1)) as f32).clamp(first, last);
        [node.block.height_at(cells), land.start_height(node, cells)]
    })
}
