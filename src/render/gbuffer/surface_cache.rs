//! The surface cache, a virtual texture: tiles of the graph's materials and normals, in an atlas over a quadtree
//! (Dachsbacher, Bolch and Stamminger 2006, §4). A picture drawn from it costs the same whatever the graph.
//!
//! The pixels themselves say which tiles they want, so hidden ground costs nothing. A real-time frame reads those
//! requests a frame or two late, and leaves them to the streaming thread. Until a tile is made, a coarser one stands
//! in.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{IVec2, UVec2, Vec4};
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::surface::evaluate_points;
use super::targets::{GBuffer, SURFACES};
use super::tile_residency::{PAGES_ACROSS, SurfaceTile, TileResidency};
use crate::cache::{ContentKey, Shared};
use crate::eval::{EvalError, Field};
use crate::gpu::{Gpu, ReadbackQueue, TextureDescriptor};
use crate::render::pass::{PassRecorder, PassShader, RenderContext, pass_shader};
use crate::render::view::FrameUniforms;

static REQUEST: PassShader = pass_shader!("tile requests", ["gbuffer/cache_tiles.wgsl", "gbuffer/cache_request.wgsl"]);
static STORE: PassShader = pass_shader!("store tiles", ["gbuffer/cache_tiles.wgsl", "gbuffer/cache_store.wgsl"]);
static RESOLVE: PassShader = pass_shader!(
    "cached surfaces",
    ["post/debug_palette.wgsl", "gbuffer/cache_tiles.wgsl", "gbuffer/cache_resolve.wgsl"]
);

/// Texels along a tile's side. Neighbours share their last and first. `cache_tiles.wgsl` has it too.
const SIDE: u32 = 32;
const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
const TILE_BYTES: usize = 2 * 4 * (SIDE * SIDE) as usize;
/// The most tiles in one dispatch. `cache_store.wgsl` has it too.
const BATCH: usize = 64;
/// The streaming thread makes at most this many batches for one frame's requests, so that it turns to newer ones.
const MAX_LATE_BATCHES: usize = 8;
/// It serves about one frame in this many, and so has the time of them all.
const FRAMES_PER_JOB: u32 = 2;
/// About this many pixels make a request.
const REQUESTS: u32 = 16_000;

/// What a frame asks the cache for.
#[derive(Clone)]
struct TileDemand {
    surface: Arc<Field>,
    uniforms: FrameUniforms,
    /// The level whose four middle tiles cover all the land.
    top: i32,
    /// The time that may be spent on tiles that are not urgent.
    time: Duration,
    /// Whether the streaming thread serves it.
    is_late: bool,
}

struct CacheContents {
    /// The content key of the surface that the tiles are of.
    surface: Option<ContentKey>,
    /// The highest level that has been made.
    top: i32,
    residency: TileResidency,
    time_per_tile: Duration,
}

/// The part that the streaming thread shares.
#[derive(Clone)]
struct TileAtlas {
    /// Albedo and roughness.
    colors: wgpu::TextureView,
    /// Normal, metallic and occlusion.
    normals: wgpu::TextureView,
    pages: wgpu::TextureView,
    contents: Shared<CacheContents>,
}

pub struct SurfaceCache {
    pub bytes: usize,
    atlas: TileAtlas,
    requests: ReadbackQueue<TileDemand>,
}

impl SurfaceCache {
    pub fn new(gpu: &Gpu, bytes: usize) -> Self {
        // The page table counts against the budget too.
        let slots_across = (bytes / (TILE_BYTES + 4 * size_of::<[i32; 4]>())).isqrt().max(4) as u32;
        let residency = TileResidency::new(slots_across);
        let atlas = |label| {
            gpu.texture(TextureDescriptor::new(label, [slots_across * SIDE; 2], FORMAT, TextureUsages::STORAGE_BINDING))
        };
        let page_size = [PAGES_ACROSS, residency.page_count() / PAGES_ACROSS].map(|count| count as u32);
        let contents =
            CacheContents { surface: None, top: i32::MIN, residency, time_per_tile: Duration::from_millis(2) };
        let atlas = TileAtlas {
            colors: atlas("surface cache colours"),
            normals: atlas("surface cache normals"),
            pages: gpu.texture(TextureDescriptor::new(
                "surface cache pages",
                page_size,
                TextureFormat::Rgba32Uint,
                TextureUsages::COPY_DST,
            )),
            contents: Shared::new(contents),
        };
        Self { bytes, atlas, requests: ReadbackQueue::default() }
    }

    /// The tiles that it holds, and what it takes on the GPU.
    #[cfg(test)]
    pub fn usage(&self) -> (usize, usize) {
        let texels = |view: &wgpu::TextureView| (view.texture().width() * view.texture().height()) as usize;
        (self.atlas.contents.lock().residency.count(), 8 * texels(&self.atlas.colors) + 16 * texels(&self.atlas.pages))
    }

    /// Whether a real-time frame of this surface would find a tile under every pixel.
    pub fn covers(&self, surface: &Field) -> bool {
        let contents = self.atlas.contents.lock();
        contents.surface == Some(surface.key) && contents.residency.count() > 0
    }

    /// Asks for the tiles that the G-buffer's pixels want, and fills in their surfaces from those that there are.
    /// `reach` is how far the land goes from the origin, and `time` how long may be spent on tiles that are not urgent.
    pub fn draw(
        &mut self,
        passes: &mut PassRecorder<'_>,
        gbuffer: &GBuffer,
        surface: &Arc<Field>,
        reach: f32,
        time: Duration,
    ) -> Result<(), EvalError> {
        let top = (reach / (SIDE - 1) as f32).log2().ceil() as i32;
        let is_late = passes.context.is_real_time();
        let time = if is_late { time.saturating_mul(FRAMES_PER_JOB) } else { time };
        let demand = TileDemand { surface: surface.clone(), uniforms: passes.uniforms, top, time, is_late };
        let size = passes.uniforms.size;
        let stride = (size.element_product() / REQUESTS).isqrt().max(4);
        let grid = size.map(|pixels| pixels.div_ceil(stride));
        let bytes = grid.element_product() as usize * size_of::<[i32; 4]>();
        let buffer =
            passes.context.encoder.buffer("tile requests", bytes, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        passes.compute(&REQUEST).sized(grid).with("requests", &buffer).with_uniform("top_level", &top).run()?;
        let readback = passes.context.encoder.read_later(&buffer);

        let arrived = if is_late {
            self.requests.push(readback, demand);
            self.requests.newest().filter(|(_, demand)| demand.surface.key == surface.key)
        } else {
            passes.context.encoder.submit();
            Some((readback.wait(passes.context.gpu())?, demand))
        };
        if let Some((requests, demand)) = arrived {
            let atlas = self.atlas.clone();
            passes.context.load("surface tiles", move |context| atlas.serve(context, &requests, &demand))?;
        }

        let top = self.atlas.contents.lock().top;
        let TileAtlas { colors, normals, pages, .. } = &self.atlas;
        let pass =
            passes.compute(&RESOLVE).with("pages", pages).with("color_atlas", colors).with("normal_atlas", normals);
        pass.with(SURFACES.binding, &*gbuffer.surfaces).with_uniform("top_level", &top).run()
    }
}

impl TileAtlas {
    /// Makes the tiles that are needed most. Each request is a tile's column, row and level, and 1 if it is of ground.
    fn serve(&self, context: &mut RenderContext, requests: &[[i32; 4]], demand: &TileDemand) -> Result<(), EvalError> {
        let pixels_each = demand.uniforms.size.element_product().div_ceil(requests.len() as u32);
        let mut pixels = HashMap::new();
        for run in requests.chunk_by(|a, b| a == b) {
            if let [x, z, level, 1] = run[0] {
                let tile = SurfaceTile { level, coords: IVec2::new(x, z) };
                *pixels.entry(tile).or_insert(0) += run.len() as u32 * pixels_each;
            }
        }
        let mut contents = self.contents.lock();
        if contents.surface.replace(demand.surface.key) != Some(demand.surface.key) {
            contents.residency.clear();
        }
        let (mut wanted, urgent, in_use) = contents.residency.choose(&pixels, demand.top);
        // Making way for more than this would take tiles that the same picture needs.
        let room = contents.residency.capacity().saturating_sub(in_use);
        let affordable = demand.time.div_duration_f32(contents.time_per_tile).ceil() as usize;
        drop(contents);
        let most = if demand.is_late { room.min(MAX_LATE_BATCHES * BATCH) } else { room };
        wanted.truncate(affordable.max(urgent).min(most));
        wanted.chunks(BATCH).try_for_each(|tiles| self.make(context, tiles, demand))?;
        self.contents.lock().top = demand.top;
        Ok(())
    }

    fn make(&self, context: &mut RenderContext, tiles: &[SurfaceTile], demand: &TileDemand) -> Result<(), EvalError> {
        let texels = |tile: &SurfaceTile| {
            let first = tile.coords * (SIDE as i32 - 1);
            let step = 2f32.powi(tile.level);
            let place = move |index: u32| (first + UVec2::new(index % SIDE, index / SIDE).as_ivec2()).as_vec2() * step;
            (0..SIDE * SIDE).map(place).map(move |place| Vec4::new(place.x, 0.0, place.y, step))
        };
        let began = Instant::now();
        let points = Vec::from_iter(tiles.iter().flat_map(texels));
        let mut passes = evaluate_points(context, demand.uniforms, &demand.surface, SIDE, &points)?;

        let mut contents = self.contents.lock();
        // A compile, or the streaming thread's wait behind a frame, says nothing of what a tile costs.
        let most = contents.time_per_tile.mul_f32(if demand.is_late { 1.0 } else { 1.5 });
        contents.time_per_tile = most.min(began.elapsed() / tiles.len() as u32);
        let mut corners = [[0u32; 4]; BATCH];
        for (tile, corner) in tiles.iter().zip(&mut corners) {
            *corner = (contents.residency.insert(*tile) * SIDE).extend(0).extend(0).into();
        }
        let pages = contents.residency.page_table();
        drop(contents);
        let pass = passes.compute(&STORE).with("color_atlas_out", &self.colors).with("normal_atlas_out", &self.normals);
        pass.with_uniform("corners", &corners).run()?;
        // The tiles are stored before any frame can find them in the table.
        context.encoder.submit();
        context.gpu().write_texels(&self.pages, [0, 0], PAGES_ACROSS as u32, &pages);
        Ok(())
    }
}
