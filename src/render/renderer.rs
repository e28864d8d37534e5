//! From scenes to pictures, keeping the land, its shadows, its surfaces and the sky between them.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::atlas::Atlas;
use super::atmosphere::Atmosphere;
use super::clipmap::{Clipmap, Source};
use super::filtering;
use super::frame::Frame;
use super::land::{Land, Outline};
use super::mesh::Mesh;
use super::quality::{Caching, Preset, Quality};
use super::scene::{Channel, Ground, Scene};
use super::shade::{Nest, Shade};
use super::sky::Sky;
use super::stage::Stage;
use super::view::{self, View};
use crate::document::Camera;
use crate::gpu::{Cache, EvalError, Evaluator, Gpu, Key};
use crate::raster::{Grid, check_size};
use crate::task::Task;

/// Larger pictures are drawn in squares of this side, which bounds the memory that one needs.
const TILE: u32 = 2048;
/// Along the world's longer side, for its outline and for framing it.
const SURVEY_SAMPLES: u32 = 128;

/// An image in sRGB, row by row from the top. The fourth byte of each pixel is 255.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub size: [u32; 2],
    pub pixels: Vec<[u8; 4]>,
}

/// A picture to be drawn.
#[derive(Clone)]
pub struct Shot {
    pub scene: Arc<Scene>,
    pub camera: Camera,
    pub size: [u32; 2],
    pub quality: Quality,
}

impl PartialEq for Shot {
    fn eq(&self, other: &Self) -> bool {
        (self.scene.key(), self.camera, self.size, self.quality)
            == (other.scene.key(), other.camera, other.size, other.quality)
    }
}

pub struct Drawn {
    pub picture: Picture,
    pub land: Arc<Land>,
}

pub struct Renderer {
    pub evaluator: Evaluator,
    mesh: Mesh,
    clipmap: Clipmap,
    pub(super) atlas: Option<Atlas>,
    surveys: Cache<Arc<Grid>>,
    /// The last shadows, and those of the last picture that was no draft, with what that was.
    shade: Option<Arc<Shade>>,
    finished_shade: Option<(Arc<Shade>, View, Quality)>,
    atmospheres: Cache<Arc<Atmosphere>>,
    skies: Cache<Arc<Sky>>,
    domes: Cache<wgpu::TextureView>,
    summed: Cache<wgpu::TextureView>,
    /// A picture that was given up, which is taken up again if it is asked for.
    unfinished: Option<(Shot, Frame)>,
}

impl Renderer {
    pub fn new(evaluator: Evaluator) -> Self {
        Self {
            mesh: Mesh::new(&evaluator.gpu),
            evaluator,
            clipmap: Clipmap::default(),
            atlas: None,
            surveys: Cache::new(32),
            shade: None,
            finished_shade: None,
            atmospheres: Cache::new(4),
            skies: Cache::new(8),
            domes: Cache::new(64),
            summed: Cache::new(1),
            unfinished: None,
        }
    }

    /// The one that suits this GPU.
    pub fn preset(&self) -> Preset {
        Preset::suiting(self.evaluator.gpu.kind)
    }

    /// The given camera if it is sound, or else one that frames the land.
    pub fn camera(&mut self, scene: &Scene, camera: Option<Camera>, task: &Task) -> Result<Camera, EvalError> {
        match camera.filter(Camera::is_sound) {
            Some(camera) => Ok(camera),
            None => self.survey(&scene.ground, task).map(|(outline, heights)| outline.first_camera(&heights)),
        }
    }

    /// Draws the picture. If it is no larger than one tile, `so_far` sees it after each sample but the last.
    pub fn draw(
        &mut self,
        shot: &Shot,
        task: &Task,
        mut so_far: Option<&mut dyn FnMut(Drawn)>,
    ) -> Result<Drawn, EvalError> {
        let (gpu, size) = (self.evaluator.gpu.clone(), shot.size);
        let mut show = |frame: &Frame| {
            let Some(show) = so_far.as_mut().filter(|_| size[0].max(size[1]) <= TILE) else { return Ok(()) };
            let picture = Picture { size, pixels: frame.pixels(&gpu)? };
            show(Drawn { picture, land: frame.stage.land.clone() });
            Ok(())
        };
        let (pixels, land) = self.tiled(shot, task, &mut show, Frame::pixels)?;
        Ok(Drawn { picture: Picture { size, pixels }, land })
    }

    /// The picture in linear light, exposed but before the film's curve.
    pub fn draw_light(&mut self, shot: &Shot, task: &Task) -> Result<Vec<[f32; 3]>, EvalError> {
        Ok(self.tiled(shot, task, &mut |_| Ok(()), Frame::light)?.0)
    }

    /// Whether this picture was given up part-way, and would go on from there.
    pub fn has_begun(&self, shot: &Shot) -> bool {
        self.unfinished.as_ref().is_some_and(|(known, _)| known == shot)
    }

    /// Makes every tile of the cache that this picture would want.
    pub fn warm(&mut self, shot: &Shot, task: &Task) -> Result<(), EvalError> {
        let caching = shot.quality.caching.map(Caching::unhurried);
        self.draw(&Shot { quality: Quality { caching, ..shot.quality }, ..shot.clone() }, task, None).map(drop)
    }

    fn tiled<T: Copy + Default>(
        &mut self,
        shot: &Shot,
        task: &Task,
        so_far: &mut dyn FnMut(&Frame) -> Result<(), EvalError>,
        read: fn(&Frame, &Gpu) -> Result<Vec<T>, EvalError>,
    ) -> Result<(Vec<T>, Arc<Land>), EvalError> {
        check_size(shot.size[0], shot.size[1])?;
        let (whole, gpu) = (UVec2::from(shot.size), self.evaluator.gpu.clone());
        let resumed = self.unfinished.take_if(|(known, _)| known == shot).map(|(_, frame)| frame);
        let stage = resumed.as_ref().map_or_else(|| self.stage(shot, task), |frame| Ok(frame.stage.clone()))?;
        // Water reflects only what its own part of the picture shows, which lies above it.
        let tall = whole.y.min(if shot.scene.water.is_some() && whole.y > TILE { 4 * TILE } else { TILE });
        let tile = UVec2::new(TILE.min(TILE * TILE / tall), tall);
        let corners: Vec<UVec2> = (0..whole.y)
            .step_by(tile.y as usize)
            .flat_map(|y| (0..whole.x).step_by(tile.x as usize).map(move |x| UVec2::new(x, y)))
            .collect();
        let mut resumed = resumed;
        let mut pixels = vec![T::default(); whole.element_product() as usize];
        for (index, &corner) in corners.iter().enumerate() {
            let part = (whole - corner).min(tile);
            let mut frame = resumed.take().map_or_else(|| self.frame(&stage, corner, part, task), Ok)?;
            while frame.samples < stage.quality.samples {
                let done = (index as f32 + frame.samples as f32 / stage.quality.samples as f32) / corners.len() as f32;
                let added = task.progress("Drawing", done).map_err(EvalError::from);
                if let Err(error) = added.and_then(|()| self.add_sample(&mut frame, &task.quiet())) {
                    self.unfinished = (part == whole && frame.samples > 0).then(|| (shot.clone(), frame));
                    return Err(error);
                }
                if frame.samples < stage.quality.samples {
                    so_far(&frame)?;
                }
            }
            let lines = pixels.chunks_mut(whole.x as usize).skip(corner.y as usize);
            for (line, row) in lines.zip(read(&frame, &gpu)?.chunks(part.x as usize)) {
                line[corner.x as usize..][..row.len()].copy_from_slice(row);
            }
        }
        Ok((pixels, stage.land))
    }

    pub(super) fn add_sample(&mut self, frame: &mut Frame, task: &Task) -> Result<(), EvalError> {
        let atlas = frame.stage.quality.caching.map(|Caching { bytes, .. }| {
            self.atlas.take_if(|atlas| atlas.bytes != bytes);
            self.atlas.get_or_insert_with(|| Atlas::new(&self.evaluator.gpu, bytes))
        });
        frame.add_sample(&mut self.evaluator, &self.mesh, atlas, task)
    }

    /// A part of a large picture has a mesh of its own.
    pub(super) fn frame(&mut self, stage: &Stage, corner: UVec2, size: UVec2, task: &Task) -> Result<Frame, EvalError> {
        let mut stage = stage.clone();
        if stage.view.size.max_element() > TILE as f32 {
            let source = Source {
                evaluator: &mut self.evaluator,
                ground: &stage.scene.ground,
                outline: stage.land.outline,
                task: &task.quiet(),
            };
            let window = [corner, corner + size].map(|corner| corner.as_vec2());
            stage.land = self.clipmap.seen(source, &stage.view, window, &stage.quality)?.into();
        }
        Ok(Frame::new(&self.evaluator.gpu, stage, corner, size))
    }

    pub(super) fn stage(
        &mut self,
        Shot { scene, camera, size, quality }: &Shot,
        task: &Task,
    ) -> Result<Stage, EvalError> {
        let (ground, size) = (&scene.ground, UVec2::from(*size).as_vec2());
        let (outline, _) = self.survey(ground, task)?;
        let (evaluator, eye) = (&mut self.evaluator, View::regardless(camera, size).eye);
        let below = self.clipmap.below(Source { evaluator, ground, outline, task }, eye, view::clearance(camera))?;
        let view = View::new(camera, size, &below);
        // All the parts of a large picture share the shadows of a smaller one.
        let whole = View { size: size * (TILE as f32 / size.max_element()).min(1.0), ..view };
        let source = Source { evaluator, ground, outline, task };
        let land = Arc::new(self.clipmap.seen(source, &whole, [Vec2::ZERO, whole.size], quality)?);

        let mut quality = *quality;
        quality.caching = match scene.channel {
            _ if outline.ball_radius > 0.0 => None,
            Channel::CacheTiles if !quality.is_draft => self.preset().moving(None).caching.map(Caching::unhurried),
            Channel::CacheTiles => quality.caching.or(self.preset().moving(None).caching),
            _ => quality.caching,
        };
        let (sky, dome) = self.sky(scene, view.eye.y);
        let (shade, summed) = (self.shade(scene, &whole, &land, quality, task)?, self.summed(scene, quality, task)?);
        Ok(Stage { scene: scene.clone(), view, quality, land, shade, sky, dome, summed })
    }

    fn survey(&mut self, ground: &Ground, task: &Task) -> Result<(Outline, Arc<Grid>), EvalError> {
        let heights = match (self.surveys.get(ground.whole_key()), ground) {
            (Some(heights), _) => heights,
            (None, Ground::Terrain(shape)) => {
                let heights = self.evaluator.grid(shape, shape.world.grid_size(SURVEY_SAMPLES), task)?;
                self.surveys.insert(ground.whole_key(), heights.into(), 1)
            }
            (None, Ground::Swatch(_)) => Grid::from_fn([2; 2], |_, _| 0.0).into(),
        };
        let ball_radius = if let Ground::Swatch(period) = ground { 0.4 * period } else { 0.0 };
        Ok((Outline { extent: ground.extent(), range: heights.range(), is_cut: ground.is_cut(), ball_radius }, heights))
    }

    /// A draft keeps the shadows that there are for as long as it can, so that they do not change as the camera moves.
    fn shade(
        &mut self,
        scene: &Scene,
        view: &View,
        land: &Land,
        quality: Quality,
        task: &Task,
    ) -> Result<Arc<Shade>, EvalError> {
        let (bearing, nest) = (scene.sun.bearing(), Nest::around(view, land, &quality));
        let key = Key::of((scene.shade_key(), bearing.as_ivec2()));
        let finished =
            self.finished_shade.iter().filter(|(_, seen, with)| quality.is_draft || (seen, with) == (view, &quality));
        let mut known = finished.map(|(shade, ..)| shade).chain(self.shade.iter().filter(|_| quality.is_draft));
        if let Some(shade) = known.find(|shade| shade.key == key && shade.nest.serves_for(&nest)) {
            return Ok(shade.clone());
        }
        let water = scene.water.as_ref().map(|(field, _)| &**field);
        let shade = Arc::new(Shade::new(&mut self.evaluator, key, nest, (land, water), bearing, task)?);
        match quality.is_draft {
            true => self.shade = Some(shade.clone()),
            false => self.finished_shade = Some((shade.clone(), *view, quality)),
        }
        Ok(shade)
    }

    fn sky(&mut self, scene: &Scene, height: f32) -> (Arc<Sky>, wgpu::TextureView) {
        let (gpu, settings, rise) = (&self.evaluator.gpu, scene.sky, scene.sun.direction.y);
        let key = Key::of((bytemuck::bytes_of(&settings), rise.to_bits()));
        let sky = self.skies.get_or_make(key, || {
            let medium = settings.medium();
            let make = || Arc::new(Atmosphere::new(medium));
            let atmosphere =
                (settings.painted == 0.0).then(|| self.atmospheres.get_or_make(Key::of(format!("{medium:?}")), make));
            Arc::new(Sky::new(gpu, settings, atmosphere, rise))
        });
        let height = sky.viewpoint(height);
        let dome = self.domes.get_or_make(Key::of((key, height.to_bits())), || sky.dome(gpu, height));
        (sky, dome)
    }

    /// A draft does without the table until a finished picture has made it.
    fn summed(&mut self, scene: &Scene, quality: Quality, task: &Task) -> Result<wgpu::TextureView, EvalError> {
        let key = Key::of((scene.ground.whole_key(), bytemuck::bytes_of(&scene.sun)));
        Ok(match (self.summed.get(key), &scene.ground) {
            (Some(table), _) => table,
            (None, Ground::Terrain(shape)) if scene.is_filtered && !quality.is_draft => {
                self.summed.insert(key, filtering::table(&mut self.evaluator, shape, &scene.sun, task)?, 1)
            }
            _ => filtering::no_table(&self.evaluator.gpu),
        })
    }
}
