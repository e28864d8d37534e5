//! Draws stills exactly: one sample per pixel at a time, and a large picture one tile at a time.
//!
//! A still depends on nothing but its request. Its exposure is metered first, from a small picture of the whole view,
//! so that all of its tiles share one.

use glam::{UVec2, Vec3, Vec4, Vec4Swizzles};

use super::channel::Channel;
use super::frame::{Frame, FrameRenderer, MAX_TILE_SIDE, PreparedView, RenderRequest, TerrainGeometry, ViewCache};
use super::pass::{PassRecorder, RenderContext};
use super::post::{Destination, Exposure, MEAN, Resolve};
use super::quality::{Preset, Quality, SurfaceCacheBudget};
use super::scene::Scene;
use super::view::{View, Window};
use crate::document::Camera;
use crate::eval::{EvalError, Evaluator};
use crate::gpu::{Gpu, Readback, Target};
use crate::raster::check_size;
use crate::task::Task;

/// The pixels of the picture that a still is metered from.
const METERED_PIXELS: f32 = 64.0 * 36.0;

/// An image in sRGB, row by row from the top. The fourth byte of each pixel is 255.
#[derive(Clone, Debug, PartialEq)]
pub struct SrgbImage {
    pub size: [u32; 2],
    pub pixels: Vec<[u8; 4]>,
}

/// One window of a still, with the mean of its samples so far.
pub(super) struct StillTile {
    pub window: Window,
    terrain: Option<TerrainGeometry>,
    mean: Option<Target>,
    pub samples: u32,
}

impl StillTile {
    pub fn new(window: Window) -> Self {
        Self { window, terrain: None, mean: None, samples: 0 }
    }

    /// The tiles of a picture, row by row.
    pub fn all_of(shot: &RenderRequest) -> Vec<Self> {
        let whole = UVec2::from(shot.size);
        // Water reflects only what its own tile shows, which lies above it.
        let tallest = if shot.scene.water.is_some() { 4 * MAX_TILE_SIDE } else { MAX_TILE_SIDE };
        let height = whole.y.min(tallest);
        let size = UVec2::new(MAX_TILE_SIDE.min(MAX_TILE_SIDE * MAX_TILE_SIDE / height), height);
        let columns = (0..whole.x).step_by(size.x as usize);
        let corners =
            (0..whole.y).step_by(size.y as usize).flat_map(|y| columns.clone().map(move |x| UVec2::new(x, y)));
        corners.map(|corner| Self::new(Window { corner, size: (whole - corner).min(size) })).collect()
    }
}

/// Where a tile's sample goes, and how it is exposed there.
#[derive(Clone, Copy)]
pub(super) struct TileOutput<'a> {
    pub destination: &'a Destination,
    pub corner: UVec2,
    /// See [`Exposure::stops`].
    pub stops: f32,
    pub is_metered: bool,
}

pub struct Renderer {
    pub(super) context: RenderContext,
    pub(super) view_cache: ViewCache,
    pub(super) frames: FrameRenderer,
}

impl Renderer {
    pub fn new(evaluator: Evaluator) -> Self {
        let frames = FrameRenderer::new(&evaluator.gpu);
        Self { context: RenderContext::new(evaluator), view_cache: ViewCache::default(), frames }
    }

    pub fn evaluator(&mut self) -> &mut Evaluator {
        &mut self.context.evaluator
    }

    /// The quality of a still for which none was chosen.
    pub fn default_preset(&self) -> Preset {
        Preset::for_adapter(&self.context.gpu().adapter)
    }

    /// The given camera if it is sound, or else one that frames the land.
    pub fn camera(&mut self, scene: &Scene, camera: Option<Camera>, task: &Task) -> Result<Camera, EvalError> {
        if let Some(camera) = camera.filter(Camera::is_sound) {
            return Ok(camera);
        }
        self.context.begin_exact_frame(task);
        self.view_cache.default_camera(&mut self.context, scene)
    }

    pub fn draw(&mut self, shot: &RenderRequest, task: &Task) -> Result<SrgbImage, EvalError> {
        let pixels =
            self.draw_tiles(shot, task, |gpu, _, _, destination| Ok(gpu.read_texture(&destination.picture)?))?;
        Ok(SrgbImage { size: shot.size, pixels })
    }

    /// The picture in linear light, exposed but before the film's curve.
    pub fn draw_linear(&mut self, shot: &RenderRequest, task: &Task) -> Result<Vec<[f32; 3]>, EvalError> {
        self.draw_tiles(shot, task, |gpu, prepared, mean, _| {
            let gain: Vec3 = prepared.film_gain(prepared.exposure.stops);
            let means = gpu.read_texture::<[f32; 4]>(mean)?.into_iter().map(Vec4::from);
            Ok(means.map(|mean| (mean.xyz() * gain).into()).collect())
        })
    }

    /// Finishes each tile in turn, so that the GPU holds only one at a time. `read` is given its mean and its picture.
    fn draw_tiles<T: Copy + Default>(
        &mut self,
        shot: &RenderRequest,
        task: &Task,
        read: impl Fn(&Gpu, &PreparedView, &Target, &Destination) -> Result<Vec<T>, EvalError>,
    ) -> Result<Vec<T>, EvalError> {
        check_size(shot.size[0], shot.size[1])?;
        crate::memory::check_grid("a picture", shot.size, size_of::<T>() as u64)?;
        let prepared = self.prepare_still(shot, task)?;
        let width = shot.size[0] as usize;
        let mut pixels = vec![T::default(); width * shot.size[1] as usize];
        let tiles = StillTile::all_of(shot);
        let samples = prepared.quality.samples;
        let total = (tiles.len() as u32 * samples) as f32;
        for (index, mut tile) in (0..).zip(tiles) {
            let destination = &Destination::new(&mut self.context.encoder, tile.window.size);
            let output =
                TileOutput { destination, corner: UVec2::ZERO, stops: prepared.exposure.stops, is_metered: false };
            while tile.samples < samples {
                task.progress("Drawing", (index * samples + tile.samples) as f32 / total)?;
                self.add_sample(&prepared, &mut tile, output, &task.quiet(), |_| ())?;
            }
            let mean = tile.mean.as_ref().expect("every quality has a sample");
            let rows = read(self.context.gpu(), &prepared, mean, destination)?;
            let lines = pixels.chunks_mut(width).skip(tile.window.corner.y as usize);
            for (line, row) in lines.zip(rows.chunks(tile.window.size.x as usize)) {
                line[tile.window.corner.x as usize..][..row.len()].copy_from_slice(row);
            }
        }
        Ok(pixels)
    }

    /// Prepares a view exactly, and meters it.
    pub(super) fn prepare_still(&mut self, shot: &RenderRequest, task: &Task) -> Result<PreparedView, EvalError> {
        self.context.begin_exact_frame(task);
        let mut prepared = self.prepare(shot)?;
        if prepared.is_metered() {
            let size = prepared.view.size * (METERED_PIXELS / prepared.view.size.element_product()).sqrt().min(1.0);
            let quality = Quality { surface_cache: None, ..prepared.quality };
            let small = PreparedView { view: View { size, ..prepared.view }, quality, ..prepared.clone() };
            let mut tile = StillTile::new(Window::whole(size.ceil().as_uvec2().min(UVec2::splat(MAX_TILE_SIDE))));
            let destination = &Destination::new(&mut self.context.encoder, tile.window.size);
            let output = TileOutput { destination, corner: UVec2::ZERO, stops: 0.0, is_metered: true };
            if let (Some(readings), ()) = self.add_sample(&small, &mut tile, output, &task.quiet(), |_| ())? {
                prepared.exposure.stops = Exposure::stops_of(&readings.wait(self.context.gpu())?);
            }
        }
        Ok(prepared)
    }

    /// Prepares a view within a frame that has begun.
    pub(super) fn prepare(&mut self, shot: &RenderRequest) -> Result<PreparedView, EvalError> {
        let mut quality = shot.quality;
        let budget = || Preset::Software.moving(None).surface_cache;
        quality.surface_cache = match shot.scene.channel {
            Channel::CacheTiles if !quality.is_draft => budget().map(SurfaceCacheBudget::unlimited),
            Channel::CacheTiles => quality.surface_cache.or_else(budget),
            _ => quality.surface_cache,
        };
        self.view_cache.prepare(&mut self.context, &RenderRequest { quality, ..shot.clone() })
    }

    /// Draws and submits one exact frame. Gives the meter's readings if they were asked for, and what `inspect` makes
    /// of the recorder once all the passes have been recorded.
    pub(super) fn add_sample<R>(
        &mut self,
        prepared: &PreparedView,
        tile: &mut StillTile,
        TileOutput { destination, corner, stops, is_metered }: TileOutput<'_>,
        task: &Task,
        inspect: impl FnOnce(&mut PassRecorder<'_>) -> R,
    ) -> Result<(Option<Readback>, R), EvalError> {
        self.context.begin_exact_frame(task);
        let window = tile.window;
        let terrain = match &mut tile.terrain {
            Some(terrain) => terrain,
            none => none.insert(self.view_cache.terrain_for(&mut self.context, prepared, window)?),
        };
        let mut uniforms = prepared.uniforms(window, tile.samples, None);
        uniforms.gain = prepared.film_gain(stops);
        let mut passes = PassRecorder::new(&mut self.context, uniforms);
        let resolve = Resolve::Accumulate { mean: tile.mean.as_ref(), samples: tile.samples, corner };
        let readings =
            self.frames.draw(&mut passes, Frame { prepared, window, terrain, resolve, destination, is_metered })?;
        tile.mean = Some(passes.target(MEAN.name));
        tile.samples += 1;
        let inspected = inspect(&mut passes);
        self.context.end_frame();
        Ok((readings, inspected))
    }
}
