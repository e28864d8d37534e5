//! From scenes to pictures: a part at a time, and a sample at a time.

use glam::UVec2;

use super::atlas::Atlas;
use super::crew::{Crew, Shot, TILE};
use super::frame::{Frame, Tools};
use super::mesh::Mesh;
use super::quality::{Caching, Preset, Quality};
use super::scene::{Channel, Scene};
use super::stage::{Footing, Stage};
use super::thicket::Forester;
use crate::document::Camera;
use crate::eval::{EvalError, Evaluator};
use crate::gpu::Gpu;
use crate::raster::check_size;
use crate::task::Task;

/// An image in sRGB, row by row from the top. The fourth byte of each pixel is 255.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub size: [u32; 2],
    pub pixels: Vec<[u8; 4]>,
}

pub struct Drawn {
    pub picture: Picture,
    pub footing: Footing,
}

pub struct Renderer {
    pub evaluator: Evaluator,
    mesh: Mesh,
    crew: Crew,
    forester: Forester,
    pub(super) atlas: Option<Atlas>,
    /// A picture that was given up, which is taken up again if it is asked for.
    unfinished: Option<(Shot, Frame)>,
}

impl Renderer {
    pub fn new(evaluator: Evaluator) -> Self {
        Self {
            mesh: Mesh::new(&evaluator.gpu),
            evaluator,
            crew: Crew::default(),
            forester: Forester::default(),
            atlas: None,
            unfinished: None,
        }
    }

    /// The one that suits this GPU.
    pub fn preset(&self) -> Preset {
        Preset::suiting(&self.evaluator.gpu.adapter)
    }

    /// The given camera if it is sound, or else one that frames the land.
    pub fn camera(&mut self, scene: &Scene, camera: Option<Camera>, task: &Task) -> Result<Camera, EvalError> {
        match camera.filter(Camera::is_sound) {
            Some(camera) => Ok(camera),
            None => self.crew.first_camera(&mut self.evaluator, scene, task),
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
            show(Drawn { picture, footing: frame.stage.footing.clone() });
            Ok(())
        };
        let (pixels, footing) = self.tiled(shot, task, &mut show, Frame::pixels)?;
        Ok(Drawn { picture: Picture { size, pixels }, footing })
    }

    /// The picture in linear light, exposed but before the film's curve.
    pub fn draw_light(&mut self, shot: &Shot, task: &Task) -> Result<Vec<[f32; 3]>, EvalError> {
        Ok(self.tiled(shot, task, &mut |_| Ok(()), Frame::light)?.0)
    }

    /// Each pixel's position and footprint.
    #[cfg(feature = "benchmarks")]
    pub fn places(&mut self, shot: &Shot, task: &Task) -> Result<Vec<[f32; 4]>, EvalError> {
        Ok(self.tiled(shot, task, &mut |_| Ok(()), |frame, gpu| Ok(gpu.read_texture(&frame.places)?))?.0)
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
    ) -> Result<(Vec<T>, Footing), EvalError> {
        check_size(shot.size[0], shot.size[1])?;
        crate::memory::check_grid("a picture", shot.size, size_of::<T>() as u64)?;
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
        Ok((pixels, stage.footing))
    }

    pub(super) fn add_sample(&mut self, frame: &mut Frame, task: &Task) -> Result<(), EvalError> {
        let atlas = frame.stage.quality.caching.map(|Caching { bytes, .. }| {
            self.atlas.take_if(|atlas| atlas.bytes != bytes);
            self.atlas.get_or_insert_with(|| Atlas::new(&self.evaluator.gpu, bytes))
        });
        frame.add_sample(
            Tools { evaluator: &mut self.evaluator, mesh: &self.mesh, atlas, forester: &mut self.forester },
            task,
        )
    }

    /// A part of a large picture has a mesh of its own.
    pub(super) fn frame(&mut self, stage: &Stage, corner: UVec2, size: UVec2, task: &Task) -> Result<Frame, EvalError> {
        let (stage, task) =
            (self.crew.part(&mut self.evaluator, stage, [corner, corner + size], &task.quiet())?, &task.quiet());
        let thicket = stage
            .footing
            .land()
            .map(|land| self.forester.thicket(&mut self.evaluator, &stage, land, [corner, size], task));
        Ok(Frame::new(&self.evaluator.gpu, stage, thicket.transpose()?.flatten(), corner, size))
    }

    pub(super) fn stage(&mut self, shot: &Shot, task: &Task) -> Result<Stage, EvalError> {
        let mut quality = shot.quality;
        quality.caching = match shot.scene.channel {
            Channel::CacheTiles if !quality.is_draft => self.preset().moving(None).caching.map(Caching::unhurried),
            Channel::CacheTiles => quality.caching.or(self.preset().moving(None).caching),
            _ => quality.caching,
        };
        self.crew.stage(&mut self.evaluator, &Shot { quality, ..shot.clone() }, task)
    }
}
