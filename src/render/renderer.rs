//! Draws a scene progressively, one sample per pixel at a time, and a large picture one tile at a time.
//!
//! A picture that is cancelled part-way keeps its samples, and goes on from them if it is asked for again.

use glam::UVec2;

use super::channel::Channel;
use super::frame::{Frame, MAX_TILE_SIDE, PreparedView, RenderRequest, SharedRenderers, TerrainGeometry, ViewCache};
use super::gbuffer::SurfaceCache;
use super::quality::{Preset, Quality, SurfaceCacheBudget};
use super::scatter::{ScatterRenderer, ScatterView};
use super::scene::Scene;
use super::terrain::MeshRenderer;
use crate::document::Camera;
use crate::eval::{EvalError, Evaluator};
use crate::gpu::Gpu;
use crate::raster::check_size;
use crate::task::Task;

/// An image in sRGB, row by row from the top. The fourth byte of each pixel is 255.
#[derive(Clone, Debug, PartialEq)]
pub struct SrgbImage {
    pub size: [u32; 2],
    pub pixels: Vec<[u8; 4]>,
}

pub struct RenderedFrame {
    pub picture: SrgbImage,
    pub terrain: TerrainGeometry,
}

pub struct Renderer {
    pub evaluator: Evaluator,
    mesh: MeshRenderer,
    view_cache: ViewCache,
    scatter_renderer: ScatterRenderer,
    pub surface_cache: Option<SurfaceCache>,
    /// A picture that was given up, which is taken up again if it is asked for.
    unfinished: Option<(RenderRequest, Frame)>,
}

impl Renderer {
    pub fn new(evaluator: Evaluator) -> Self {
        Self {
            mesh: MeshRenderer::new(&evaluator.gpu),
            evaluator,
            view_cache: ViewCache::default(),
            scatter_renderer: ScatterRenderer::default(),
            surface_cache: None,
            unfinished: None,
        }
    }

    /// The quality that suits this GPU.
    pub fn preset(&self) -> Preset {
        Preset::for_adapter(&self.evaluator.gpu.adapter)
    }

    /// The given camera if it is sound, or else one that frames the land.
    pub fn camera(&mut self, scene: &Scene, camera: Option<Camera>, task: &Task) -> Result<Camera, EvalError> {
        match camera.filter(Camera::is_sound) {
            Some(camera) => Ok(camera),
            None => self.view_cache.default_camera(&mut self.evaluator, scene, task),
        }
    }

    /// Draws the picture. If it is no larger than one tile, `so_far` sees it after each sample but the last.
    pub fn draw(
        &mut self,
        shot: &RenderRequest,
        task: &Task,
        mut so_far: Option<&mut dyn FnMut(RenderedFrame)>,
    ) -> Result<RenderedFrame, EvalError> {
        let gpu = self.evaluator.gpu.clone();
        let size = shot.size;
        let mut show = |frame: &Frame| {
            let Some(show) = so_far.as_mut().filter(|_| size[0].max(size[1]) <= MAX_TILE_SIDE) else { return Ok(()) };
            let picture = SrgbImage { size, pixels: frame.pixels(&gpu)? };
            show(RenderedFrame { picture, terrain: frame.prepared.terrain.clone() });
            Ok(())
        };
        let (pixels, footing) = self.tiled(shot, task, &mut show, Frame::pixels)?;
        Ok(RenderedFrame { picture: SrgbImage { size, pixels }, terrain: footing })
    }

    /// The picture in linear light, exposed but before the film's curve.
    pub fn draw_linear(&mut self, shot: &RenderRequest, task: &Task) -> Result<Vec<[f32; 3]>, EvalError> {
        Ok(self.tiled(shot, task, &mut |_| Ok(()), Frame::light)?.0)
    }

    /// Each pixel's position and footprint.
    #[cfg(feature = "benchmarks")]
    pub fn positions(&mut self, shot: &RenderRequest, task: &Task) -> Result<Vec<[f32; 4]>, EvalError> {
        Ok(self.tiled(shot, task, &mut |_| Ok(()), |frame, gpu| Ok(gpu.read_texture(&frame.positions)?))?.0)
    }

    /// Whether this picture was given up part-way, and would go on from there.
    pub fn has_begun(&self, shot: &RenderRequest) -> bool {
        self.unfinished.as_ref().is_some_and(|(known, _)| known == shot)
    }

    /// Makes every tile of the cache that this picture would want.
    pub fn warm_surface_cache(&mut self, shot: &RenderRequest, task: &Task) -> Result<(), EvalError> {
        let caching = shot.quality.surface_cache.map(SurfaceCacheBudget::unlimited);
        self.draw(
            &RenderRequest { quality: Quality { surface_cache: caching, ..shot.quality }, ..shot.clone() },
            task,
            None,
        )
        .map(drop)
    }

    fn tiled<T: Copy + Default>(
        &mut self,
        shot: &RenderRequest,
        task: &Task,
        so_far: &mut dyn FnMut(&Frame) -> Result<(), EvalError>,
        read: fn(&Frame, &Gpu) -> Result<Vec<T>, EvalError>,
    ) -> Result<(Vec<T>, TerrainGeometry), EvalError> {
        check_size(shot.size[0], shot.size[1])?;
        crate::memory::check_grid("a picture", shot.size, size_of::<T>() as u64)?;
        let whole = UVec2::from(shot.size);
        let gpu = self.evaluator.gpu.clone();
        let resumed = self.unfinished.take_if(|(known, _)| known == shot).map(|(_, frame)| frame);
        let prepared = resumed.as_ref().map_or_else(|| self.prepare(shot, task), |frame| Ok(frame.prepared.clone()))?;
        // Water reflects only what its own part of the picture shows, which lies above it.
        let tall = whole.y.min(if shot.scene.water.is_some() && whole.y > MAX_TILE_SIDE {
            4 * MAX_TILE_SIDE
        } else {
            MAX_TILE_SIDE
        });
        let tile = UVec2::new(MAX_TILE_SIDE.min(MAX_TILE_SIDE * MAX_TILE_SIDE / tall), tall);
        let corners: Vec<UVec2> = (0..whole.y)
            .step_by(tile.y as usize)
            .flat_map(|y| (0..whole.x).step_by(tile.x as usize).map(move |x| UVec2::new(x, y)))
            .collect();
        let mut resumed = resumed;
        let mut pixels = vec![T::default(); whole.element_product() as usize];
        for (index, &corner) in corners.iter().enumerate() {
            let part = (whole - corner).min(tile);
            let mut frame = resumed.take().map_or_else(|| self.frame(&prepared, corner, part, task), Ok)?;
            while frame.samples < prepared.quality.samples {
                let done =
                    (index as f32 + frame.samples as f32 / prepared.quality.samples as f32) / corners.len() as f32;
                let added = task.progress("Drawing", done).map_err(EvalError::from);
                if let Err(error) = added.and_then(|()| self.add_sample(&mut frame, &task.quiet())) {
                    self.unfinished = (part == whole && frame.samples > 0).then(|| (shot.clone(), frame));
                    return Err(error);
                }
                if frame.samples < prepared.quality.samples {
                    so_far(&frame)?;
                }
            }
            let lines = pixels.chunks_mut(whole.x as usize).skip(corner.y as usize);
            for (line, row) in lines.zip(read(&frame, &gpu)?.chunks(part.x as usize)) {
                line[corner.x as usize..][..row.len()].copy_from_slice(row);
            }
        }
        Ok((pixels, prepared.terrain))
    }

    pub fn add_sample(&mut self, frame: &mut Frame, task: &Task) -> Result<(), EvalError> {
        let budget = frame.prepared.quality.surface_cache;
        if let Some(SurfaceCacheBudget { bytes, .. }) = budget {
            self.surface_cache.take_if(|cache| cache.bytes != bytes);
            if self.surface_cache.is_none() {
                self.surface_cache = Some(SurfaceCache::new(&self.evaluator.gpu, bytes)?);
            }
        }
        let shared = SharedRenderers {
            evaluator: &mut self.evaluator,
            mesh: &self.mesh,
            surface_cache: self.surface_cache.as_mut().filter(|_| budget.is_some()),
            scatter: &mut self.scatter_renderer,
        };
        frame.add_sample(shared, task)
    }

    /// The frame for one rectangle of a picture.
    pub fn frame(
        &mut self,
        prepared: &PreparedView,
        corner: UVec2,
        size: UVec2,
        task: &Task,
    ) -> Result<Frame, EvalError> {
        let task = &task.quiet();
        let prepared = self.view_cache.prepare_tile(&mut self.evaluator, prepared, [corner, corner + size], task)?;
        let mut instance_bins = None;
        if let Some(land) = prepared.terrain.quadtree() {
            let view = ScatterView { scene: &prepared.scene, view: &prepared.view, quality: &prepared.quality, land };
            instance_bins = self.scatter_renderer.bin_instances(&mut self.evaluator, view, [corner, size], task)?;
        }
        Ok(Frame::new(&self.evaluator.gpu, prepared, instance_bins, corner, size))
    }

    pub fn prepare(&mut self, shot: &RenderRequest, task: &Task) -> Result<PreparedView, EvalError> {
        let mut quality = shot.quality;
        quality.surface_cache = match shot.scene.channel {
            Channel::CacheTiles if !quality.is_draft => {
                self.preset().moving(None).surface_cache.map(SurfaceCacheBudget::unlimited)
            }
            Channel::CacheTiles => quality.surface_cache.or(self.preset().moving(None).surface_cache),
            _ => quality.surface_cache,
        };
        self.view_cache.prepare(&mut self.evaluator, &RenderRequest { quality, ..shot.clone() }, task)
    }
}
