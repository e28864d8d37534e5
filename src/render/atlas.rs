//! The surface cache: tiles of the graph's materials and normals, in an atlas over a quadtree (Dachsbacher, Bolch and
//! Stamminger 2006, §4). A picture drawn from it costs the same whatever the graph.
//!
//! The pixels themselves say which tiles they want, so hidden ground costs nothing. Until a tile is made, a coarser
//! one stands in. The layout and the hash are mirrored in `shaders/atlas.wgsl`.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use glam::{IVec2, UVec2, Vec2, Vec4};
use lru::LruCache;
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages};

use super::mesh::PLACE_FORMAT;
use super::quality::Caching;
use super::stage::{Stage, Uniforms, WORKGROUP};
use super::surfaces::{Pass, SURFACE, SURFACE_FORMAT};
use crate::cache::Key;
use crate::eval::{EvalError, Evaluator, Pace};
use crate::gpu::{Binding, Gpu, Routine};
use crate::task::Task;

/// Texels along a tile's side. Neighbours share their last and first.
const SIDE: u32 = 32;
const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
const TILE_BYTES: usize = 2 * 4 * (SIDE * SIDE) as usize;
const PAGES_ACROSS: usize = 256;
const BATCH: usize = 64;
/// A tile that fewer pixels want is not worth making. This also keeps ground that is seen edge-on coarse.
const FEWEST_PIXELS: u32 = 48;
/// A picture waits for any tile without which it would be more than this many levels too coarse.
const MOST_LAG: i32 = 2;

/// Level n has a texel every 2ⁿ metres from the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Tile {
    level: i32,
    place: IVec2,
}

impl Tile {
    fn parent(self) -> Self {
        Self { level: self.level + 1, place: self.place >> 1 }
    }
}

pub struct Atlas {
    pub bytes: usize,
    /// Of the surface that the tiles are of.
    surface: Option<Key>,
    slots: LruCache<Tile, u32>,
    slots_across: u32,
    /// Albedo and roughness; normal, metallic and occlusion.
    textures: [wgpu::TextureView; 2],
    pages: wgpu::TextureView,
    /// Wishing, storing and recalling.
    routines: [Routine; 3],
    time_per_tile: Duration,
}

impl Atlas {
    pub fn new(gpu: &Gpu, bytes: usize) -> Self {
        // The page table, which is at most half full, counts against the budget too.
        let slots_across = (bytes / (TILE_BYTES + 4 * size_of::<[i32; 4]>())).isqrt().max(4) as u32;
        let pages = [PAGES_ACROSS, (2 * slots_across.pow(2) as usize).next_power_of_two().div_ceil(PAGES_ACROSS)];
        let source = concat!(
            include_str!("shaders/frame.wgsl"),
            include_str!("shaders/packing.wgsl"),
            include_str!("shaders/palette.wgsl"),
            include_str!("shaders/atlas.wgsl")
        );
        let routine = |entry, bindings: &[(u32, Binding)]| Routine::new(gpu, source, entry, bindings);
        let (frame, places, write) = ((0, Binding::Uniform), (1, Binding::FLOATS), Binding::WriteTexture(FORMAT));
        let held = [(6, Binding::WORDS), (7, Binding::FILTERED), (8, Binding::FILTERED), (9, Binding::Sampler)];
        Self {
            bytes,
            surface: None,
            slots: LruCache::unbounded(),
            slots_across,
            textures: [(); 2].map(|()| gpu.texture([slots_across * SIDE; 2], FORMAT, TextureUsages::STORAGE_BINDING)),
            pages: gpu.texture(pages.map(|count| count as u32), TextureFormat::Rgba32Uint, TextureUsages::COPY_DST),
            routines: [
                routine("wish", &[frame, places, (2, Binding::ReadWrite)]),
                routine("store", &[(3, Binding::WORDS), (4, write), (5, write), (11, Binding::Uniform)]),
                routine(
                    "recall",
                    &[&[frame, places], &held[..], &[(10, Binding::WriteTexture(SURFACE_FORMAT))]].concat(),
                ),
            ],
            time_per_tile: Duration::from_millis(2),
        }
    }

    /// The tiles that it holds, and what it takes on the GPU.
    #[cfg(test)]
    pub fn usage(&self) -> (usize, usize) {
        let texels = |view: &wgpu::TextureView| (view.texture().width() * view.texture().height()) as usize;
        (self.slots.len(), 8 * texels(&self.textures[0]) + 16 * texels(&self.pages))
    }

    /// Makes the tiles that these places want most.
    pub fn fill(
        &mut self,
        evaluator: &mut Evaluator,
        stage: &Stage,
        uniforms: Uniforms,
        places: &wgpu::TextureView,
        caching: Caching,
        task: &Task,
    ) -> Result<(), EvalError> {
        if self.surface.replace(stage.scene.surface.key) != Some(stage.scene.surface.key) {
            self.slots.clear();
        }
        let top = (stage.footing.reach() / (SIDE - 1) as f32).log2().ceil() as i32;
        let wishes = self.wishes(&evaluator.gpu, uniforms, places)?;
        let (wanted, urgent, in_use) = self.choose(&wishes, top);
        // Making way for more than this would take tiles that the same picture needs.
        let room = (self.slots_across.pow(2) as usize).saturating_sub(in_use);
        let affordable = caching.time.div_duration_f32(self.time_per_tile).ceil() as usize;
        let (wanted, count) = (&wanted[..wanted.len().min(room)], affordable.max(urgent));
        let made = wanted[..count.min(wanted.len())].chunks(BATCH).try_for_each(|tiles| {
            let (began, effort) = (Instant::now(), evaluator.effort());
            self.make(evaluator, stage, uniforms, tiles, task)?;
            if evaluator.effort() == effort {
                self.time_per_tile = (self.time_per_tile + began.elapsed() / tiles.len() as u32) / 2;
            }
            Ok(())
        });
        if !wanted.is_empty() {
            evaluator.gpu.write_texels(&self.pages, [0, 0], PAGES_ACROSS as u32, &self.page_table());
        }
        made
    }

    /// Fills `surfaces` from the tiles that there are.
    pub fn recall(&self, gpu: &Gpu, uniforms: Uniforms, [places, surfaces]: [&wgpu::TextureView; 2]) {
        let (frame, view) = (gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM), BindingResource::TextureView);
        let ([colors, shapes], sampler) = (self.textures.each_ref().map(view), BindingResource::Sampler(&gpu.bilinear));
        let resources =
            [frame.as_entire_binding(), view(places), view(&self.pages), colors, shapes, sampler, view(surfaces)];
        self.routines[2].run(gpu, &resources, uniforms.size.map(|pixels| pixels.div_ceil(WORKGROUP)).into());
    }

    /// About how many pixels want each tile, from a sparse sample of them.
    fn wishes(
        &self,
        gpu: &Gpu,
        uniforms: Uniforms,
        places: &wgpu::TextureView,
    ) -> Result<HashMap<Tile, u32>, EvalError> {
        let stride = (uniforms.size.element_product() / 40_000).isqrt().max(4);
        let groups = uniforms.size.map(|pixels| pixels.div_ceil(stride * WORKGROUP));
        let count = (groups * WORKGROUP).element_product();
        let wishes = gpu.buffer(count as usize * size_of::<[i32; 4]>(), BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let frame = gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM);
        let resources = [frame.as_entire_binding(), BindingResource::TextureView(places), wishes.as_entire_binding()];
        self.routines[0].run(gpu, &resources, groups.into());
        let mut tiles = HashMap::new();
        for run in gpu.read::<[i32; 4]>(&wishes)?.chunk_by(|a, b| a == b) {
            if let [x, z, level, 1] = run[0] {
                *tiles.entry(Tile { level, place: IVec2::new(x, z) }).or_insert(0) += run.len() as u32;
            }
        }
        tiles.values_mut().for_each(|samples| *samples = (*samples * uniforms.size.element_product()).div_ceil(count));
        Ok(tiles)
    }

    /// The missing tiles in the order to make them, how many of those cannot wait, and how many others are in use.
    fn choose(&mut self, wishes: &HashMap<Tile, u32>, top: i32) -> (Vec<Tile>, usize, usize) {
        // For each, the pixels that it would sharpen, and those of them that are far too coarse without it.
        let mut missing: HashMap<Tile, [u32; 2]> = HashMap::new();
        let mut in_use = std::collections::HashSet::new();
        for (&wish, &pixels) in wishes {
            for tile in std::iter::successors(Some(wish), |tile| Some(tile.parent()).filter(|_| tile.level < top)) {
                if self.slots.get(&tile).is_some() {
                    in_use.insert(tile);
                    break;
                }
                let counts = missing.entry(tile).or_default();
                counts[0] += pixels;
                counts[1] += match tile.level - wish.level {
                    // Something must lie under every pixel.
                    _ if tile.level >= top => FEWEST_PIXELS,
                    MOST_LAG => pixels,
                    _ => 0,
                };
            }
        }
        let is_urgent = |counts: &[u32; 2]| counts[1] >= FEWEST_PIXELS;
        let mut missing: Vec<_> =
            missing.into_iter().filter(|(_, counts)| is_urgent(counts) || counts[0] >= FEWEST_PIXELS).collect();
        missing.sort_by_key(|(tile, counts)| {
            std::cmp::Reverse((is_urgent(counts), counts[0], tile.level, tile.place.to_array()))
        });
        let urgent = missing.partition_point(|(_, counts)| is_urgent(counts));
        (missing.into_iter().map(|(tile, _)| tile).collect(), urgent, in_use.len())
    }

    /// The kernel that gives a picture its surfaces gives tiles theirs, so the graph is compiled once for both.
    fn make(
        &mut self,
        evaluator: &mut Evaluator,
        stage: &Stage,
        mut uniforms: Uniforms,
        tiles: &[Tile],
        task: &Task,
    ) -> Result<(), EvalError> {
        let gpu = evaluator.gpu.clone();
        let texels = |tile: &Tile| {
            let (first, step) = (tile.place * (SIDE as i32 - 1), 2f32.powi(tile.level));
            let place = move |index: u32| (first + UVec2::new(index % SIDE, index / SIDE).as_ivec2()).as_vec2() * step;
            (0..SIDE * SIDE).map(place).map(move |Vec2 { x, y: z }| Vec4::new(x, 0.0, z, step))
        };
        (uniforms.size, uniforms.parallax_steps) = (UVec2::new(SIDE, SIDE * tiles.len() as u32), 0);
        let places =
            gpu.texture_of(uniforms.size.into(), PLACE_FORMAT, &tiles.iter().flat_map(texels).collect::<Vec<_>>());
        let surfaces = gpu.texture(uniforms.size.into(), SURFACE_FORMAT, TextureUsages::STORAGE_BINDING);
        let view = BindingResource::TextureView;
        let pass = Pass {
            field: &stage.scene.surface,
            kernel: &SURFACE,
            uniforms,
            resources: &[view(&places), view(&surfaces)],
        };
        pass.run(evaluator, &mut Pace::new(64, usize::MAX), task)?;

        let mut corners = [[0u32; 4]; BATCH];
        for (tile, corner) in tiles.iter().zip(&mut corners) {
            let held = self.slots.len() as u32;
            let slot =
                if held < self.slots_across.pow(2) { held } else { self.slots.pop_lru().map_or(0, |(_, slot)| slot) };
            self.slots.put(*tile, slot);
            *corner = [slot % self.slots_across * SIDE, slot / self.slots_across * SIDE, 0, 0];
        }
        let (corners, [colors, shapes]) =
            (gpu.buffer_of(&corners, BufferUsages::UNIFORM), self.textures.each_ref().map(view));
        let resources = [view(&surfaces), colors, shapes, corners.as_entire_binding()];
        self.routines[1].run(&gpu, &resources, (uniforms.size / WORKGROUP).into());
        Ok(())
    }

    /// Open addressing with linear probing. A page's last number is 0 if it is empty.
    fn page_table(&self) -> Vec<[u32; 4]> {
        let mut pages = vec![[0; 4]; PAGES_ACROSS * self.pages.texture().height() as usize];
        for (tile, slot) in &self.slots {
            let [x, z, level] = tile.place.extend(tile.level).to_array().map(i32::cast_unsigned);
            let mixed = x.wrapping_mul(0x8f3a_6c5d) ^ z.wrapping_mul(0xd25c_84a7) ^ level.wrapping_mul(0x47b1_e29b);
            let mut page = (mixed >> 14) as usize % pages.len();
            while pages[page][3] != 0 {
                page = (page + 1) % pages.len();
            }
            pages[page] = [x, z, level, (1 << 16) | ((slot / self.slots_across) << 8) | (slot % self.slots_across)];
        }
        pages
    }
}
