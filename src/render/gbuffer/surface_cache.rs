//! The surface cache, a virtual texture: tiles of the graph's materials and normals, in an atlas over a quadtree
//! (Dachsbacher, Bolch and Stamminger 2006, §4). A picture drawn from it costs the same whatever the graph.
//!
//! The pixels themselves say which tiles they want, so hidden ground costs nothing. Until a tile is made, a coarser
//! one stands in. The layout and the hash are mirrored in `surface_cache.wgsl`.

use std::collections::HashMap;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use glam::{IVec2, UVec2, Vec2, Vec4};
use lru::LruCache;
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::kernels::{GBuffer, SURFACE};
use crate::cache::ContentKey;
use crate::eval::{DispatchSlicer, EvalError, Evaluator, Field};
use crate::gpu::{ComputePipeline, Gpu, GpuError, Resources};
use crate::render::pass::{PACKED_FORMAT, POSITION_FORMAT, Pass, WORKGROUP, link, shaders};
use crate::render::quality::SurfaceCacheBudget;
use crate::render::view::FrameUniforms;
use crate::task::Task;
use crate::wgsl::SharedScope;

static CODE: LazyLock<SharedScope> =
    shaders!("gbuffer/packing.wgsl", "post/debug_palette.wgsl", "gbuffer/surface_cache.wgsl");

/// Texels along a tile's side. Neighbours share their last and first.
const SIDE: u32 = 32;
const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
const TILE_BYTES: usize = 2 * 4 * (SIDE * SIDE) as usize;
const PAGES_ACROSS: usize = 256;
const BATCH: usize = 64;
/// A tile that fewer pixels want is not worth making. This also keeps ground that is seen edge-on coarse.
const MIN_PIXELS: u32 = 48;
/// A picture waits for any tile without which it would be more than this many levels too coarse.
const MAX_LEVEL_LAG: i32 = 2;

/// Level n has a texel every 2ⁿ metres from the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct SurfaceTile {
    level: i32,
    coords: IVec2,
}

impl SurfaceTile {
    fn parent(self) -> Self {
        Self { level: self.level + 1, coords: self.coords >> 1 }
    }
}

pub struct SurfaceCache {
    pub bytes: usize,
    /// The content key of the surface that the tiles are of.
    surface: Option<ContentKey>,
    slots: LruCache<SurfaceTile, u32>,
    slots_across: u32,
    /// Albedo and roughness.
    color_atlas: wgpu::TextureView,
    /// Normal, metallic and occlusion.
    normal_atlas: wgpu::TextureView,
    pages: wgpu::TextureView,
    request_pipeline: ComputePipeline,
    store_pipeline: ComputePipeline,
    resolve_pipeline: ComputePipeline,
    time_per_tile: Duration,
}

impl SurfaceCache {
    pub fn new(gpu: &Gpu, bytes: usize) -> Result<Self, GpuError> {
        // The page table, which is at most half full, counts against the budget too.
        let slots_across = (bytes / (TILE_BYTES + 4 * size_of::<[i32; 4]>())).isqrt().max(4) as u32;
        let pages = [PAGES_ACROSS, (2 * slots_across.pow(2) as usize).next_power_of_two().div_ceil(PAGES_ACROSS)];
        let pipeline = |entry_point| ComputePipeline::new(gpu, link(&CODE, &[entry_point]), entry_point);
        let new_atlas = || gpu.texture([slots_across * SIDE; 2], FORMAT, TextureUsages::STORAGE_BINDING);
        Ok(Self {
            bytes,
            surface: None,
            slots: LruCache::unbounded(),
            slots_across,
            color_atlas: new_atlas(),
            normal_atlas: new_atlas(),
            pages: gpu.texture(pages.map(|count| count as u32), TextureFormat::Rgba32Uint, TextureUsages::COPY_DST),
            request_pipeline: pipeline("request_tile")?,
            store_pipeline: pipeline("store_tile")?,
            resolve_pipeline: pipeline("resolve_tile")?,
            time_per_tile: Duration::from_millis(2),
        })
    }

    /// The tiles that it holds, and what it takes on the GPU.
    #[cfg(test)]
    pub fn usage(&self) -> (usize, usize) {
        let texels = |view: &wgpu::TextureView| (view.texture().width() * view.texture().height()) as usize;
        (self.slots.len(), 8 * texels(&self.color_atlas) + 16 * texels(&self.pages))
    }

    /// Makes the tiles that the pixels at these positions need most.
    pub fn fill(
        &mut self,
        evaluator: &mut Evaluator,
        surface: &Field,
        uniforms: FrameUniforms,
        positions: &wgpu::TextureView,
        caching: SurfaceCacheBudget,
        task: &Task,
    ) -> Result<(), EvalError> {
        if self.surface.replace(surface.key) != Some(surface.key) {
            self.slots.clear();
        }
        let top = (uniforms.reach / (SIDE - 1) as f32).log2().ceil() as i32;
        let requests = self.requests(&evaluator.gpu, uniforms, positions)?;
        let (wanted, urgent, in_use) = self.choose(&requests, top);
        // Making way for more than this would take tiles that the same picture needs.
        let room = (self.slots_across.pow(2) as usize).saturating_sub(in_use);
        let affordable = caching.time.div_duration_f32(self.time_per_tile).ceil() as usize;
        let wanted = &wanted[..wanted.len().min(room)];
        let count = affordable.max(urgent);
        let made = wanted[..count.min(wanted.len())].chunks(BATCH).try_for_each(|tiles| {
            let began = Instant::now();
            let effort = evaluator.statistics();
            self.make(evaluator, surface, uniforms, tiles, task)?;
            if evaluator.statistics() == effort {
                self.time_per_tile = (self.time_per_tile + began.elapsed() / tiles.len() as u32) / 2;
            }
            Ok(())
        });
        if !wanted.is_empty() {
            evaluator.gpu.write_texels(&self.pages, [0, 0], PAGES_ACROSS as u32, &self.page_table());
        }
        made
    }

    /// Fills the G-buffer's surfaces from the tiles that there are.
    pub fn resolve(&self, gpu: &Gpu, uniforms: FrameUniforms, gbuffer: GBuffer<'_>) -> Result<(), GpuError> {
        let frame = gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM);
        let resources = gbuffer
            .resources()
            .buffer("frame", &frame)
            .texture("pages", &self.pages)
            .texture("color_atlas", &self.color_atlas)
            .texture("normal_atlas", &self.normal_atlas)
            .sampler("bilinear", &gpu.bilinear);
        let workgroups = uniforms.size.map(|pixels| pixels.div_ceil(WORKGROUP));
        self.resolve_pipeline.dispatch(gpu, &resources, workgroups.extend(1).into())
    }

    /// About how many pixels want each tile, from a sparse sample of them.
    fn requests(
        &self,
        gpu: &Gpu,
        uniforms: FrameUniforms,
        positions: &wgpu::TextureView,
    ) -> Result<HashMap<SurfaceTile, u32>, EvalError> {
        let stride = (uniforms.size.element_product() / 40_000).isqrt().max(4);
        let groups = uniforms.size.map(|pixels| pixels.div_ceil(stride * WORKGROUP));
        let count = (groups * WORKGROUP).element_product();
        let requests =
            gpu.buffer(count as usize * size_of::<[i32; 4]>(), BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let frame = gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM);
        let resources =
            Resources::default().buffer("frame", &frame).texture("positions", positions).buffer("requests", &requests);
        self.request_pipeline.dispatch(gpu, &resources, groups.extend(1).into())?;
        let mut tiles = HashMap::new();
        for run in gpu.read::<[i32; 4]>(&requests)?.chunk_by(|a, b| a == b) {
            if let [x, z, level, 1] = run[0] {
                *tiles.entry(SurfaceTile { level, coords: IVec2::new(x, z) }).or_insert(0) += run.len() as u32;
            }
        }
        tiles.values_mut().for_each(|samples| *samples = (*samples * uniforms.size.element_product()).div_ceil(count));
        Ok(tiles)
    }

    /// The missing tiles in the order to make them, how many of those cannot wait, and how many others are in use.
    fn choose(&mut self, requests: &HashMap<SurfaceTile, u32>, top: i32) -> (Vec<SurfaceTile>, usize, usize) {
        // For each, the pixels that it would sharpen, and those of them that are far too coarse without it.
        let mut missing: HashMap<SurfaceTile, [u32; 2]> = HashMap::new();
        let mut in_use = std::collections::HashSet::new();
        for (&request, &pixels) in requests {
            for tile in std::iter::successors(Some(request), |tile| Some(tile.parent()).filter(|_| tile.level < top)) {
                if self.slots.get(&tile).is_some() {
                    in_use.insert(tile);
                    break;
                }
                let counts = missing.entry(tile).or_default();
                counts[0] += pixels;
                counts[1] += match tile.level - request.level {
                    // Something must lie under every pixel.
                    _ if tile.level >= top => MIN_PIXELS,
                    MAX_LEVEL_LAG => pixels,
                    _ => 0,
                };
            }
        }
        let is_urgent = |counts: &[u32; 2]| counts[1] >= MIN_PIXELS;
        let mut missing: Vec<_> =
            missing.into_iter().filter(|(_, counts)| is_urgent(counts) || counts[0] >= MIN_PIXELS).collect();
        missing.sort_by_key(|(tile, counts)| {
            std::cmp::Reverse((is_urgent(counts), counts[0], tile.level, tile.coords.to_array()))
        });
        let urgent = missing.partition_point(|(_, counts)| is_urgent(counts));
        (missing.into_iter().map(|(tile, _)| tile).collect(), urgent, in_use.len())
    }

    /// The kernel that gives a picture its surfaces gives tiles theirs, so the graph is compiled once for both.
    fn make(
        &mut self,
        evaluator: &mut Evaluator,
        surface: &Field,
        mut uniforms: FrameUniforms,
        tiles: &[SurfaceTile],
        task: &Task,
    ) -> Result<(), EvalError> {
        let gpu = evaluator.gpu.clone();
        let texels = |tile: &SurfaceTile| {
            let first = tile.coords * (SIDE as i32 - 1);
            let step = 2f32.powi(tile.level);
            let place = move |index: u32| (first + UVec2::new(index % SIDE, index / SIDE).as_ivec2()).as_vec2() * step;
            (0..SIDE * SIDE).map(place).map(move |Vec2 { x, y: z }| Vec4::new(x, 0.0, z, step))
        };
        uniforms.size = UVec2::new(SIDE, SIDE * tiles.len() as u32);
        uniforms.parallax_steps = 0;
        let positions =
            gpu.texture_of(uniforms.size.into(), POSITION_FORMAT, &tiles.iter().flat_map(texels).collect::<Vec<_>>());
        let surfaces = gpu.texture(uniforms.size.into(), PACKED_FORMAT, TextureUsages::STORAGE_BINDING);
        let resources = GBuffer { positions: &positions, surfaces: &surfaces }.resources();
        let pass = Pass { field: surface, kernel: &SURFACE, uniforms, resources };
        pass.run(evaluator, &mut DispatchSlicer::new(64, usize::MAX), task)?;

        let mut corners = [[0u32; 4]; BATCH];
        for (tile, corner) in tiles.iter().zip(&mut corners) {
            let held = self.slots.len() as u32;
            let slot =
                if held < self.slots_across.pow(2) { held } else { self.slots.pop_lru().map_or(0, |(_, slot)| slot) };
            self.slots.put(*tile, slot);
            *corner = [slot % self.slots_across * SIDE, slot / self.slots_across * SIDE, 0, 0];
        }
        let corners = gpu.buffer_of(&corners, BufferUsages::UNIFORM);
        let resources = Resources::default()
            .texture("new_tiles", &surfaces)
            .texture("color_atlas_out", &self.color_atlas)
            .texture("normal_atlas_out", &self.normal_atlas)
            .buffer("corners", &corners);
        Ok(self.store_pipeline.dispatch(&gpu, &resources, (uniforms.size / WORKGROUP).extend(1).into())?)
    }

    /// Open addressing with linear probing. A page's last number is 0 if it is empty.
    fn page_table(&self) -> Vec<[u32; 4]> {
        let mut pages = vec![[0; 4]; PAGES_ACROSS * self.pages.texture().height() as usize];
        for (tile, slot) in &self.slots {
            let [x, z, level] = tile.coords.extend(tile.level).to_array().map(i32::cast_unsigned);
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
