//! The GPU's side of the public interface: bakes and pictures.

use std::path::Path;

use crate::document::Type;
use crate::gpu::{Evaluator, Gpu};
use crate::project::{Error, Project};
use crate::raster;
use crate::render::{self, Quality, Renderer};
use crate::task::Task;

/// A GPU, with its caches. Using one for many projects or edits saves repeating their common work.
pub struct Engine {
    renderer: Renderer,
    pub(crate) task: Task,
}

/// A wire's values over the world.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Map {
    pub size: [u32; 2],
    /// One for a Float or a Surface's height, two for a Vec2, three for a Vec3, a Color or a Material's albedo.
    pub channels: usize,
    /// Row by row from the north-west corner, with the channels of each sample together.
    pub samples: Vec<f32>,
}

/// A finished picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    pub size: [u32; 2],
    /// Opaque sRGB with alpha, row by row from the top left.
    pub pixels: Vec<[u8; 4]>,
}

impl Engine {
    pub fn new() -> Result<Self, Error> {
        Ok(Self { renderer: Renderer::new(Evaluator::new(Gpu::new()?)), task: Task::default() })
    }

    /// Samples the wire that leaves `NODE` or `NODE.PORT`. The first and last samples lie on the world's edges.
    pub fn bake(&mut self, project: &Project, wire: &str, size: [u32; 2]) -> Result<Map, Error> {
        let network = project.network();
        let found = network.shape_of(&network.wire(wire)?);
        if matches!(found.ty, Type::Lighting | Type::Sun) {
            return Err(Error::refused(format!(
                "{wire:?} is a {}, which belongs to the picture and has no map",
                found.ty
            )));
        }
        let evaluator = &mut self.renderer.evaluator;
        let [field] = evaluator.prepare(&network, [found], project.folder(), &self.task)?;
        Ok(Map { size, channels: field.channels(), samples: evaluator.sample(&field, not_empty(size)?, &self.task)? })
    }

    /// The picture that the editor's viewport settles on.
    pub fn render(&mut self, project: &Project, size: [u32; 2]) -> Result<Picture, Error> {
        let scene = self.renderer.scene(&project.network(), project.folder(), &self.task)?;
        let camera = self.renderer.camera(&scene, project.document.camera, &self.task)?;
        let render::Picture { size, pixels } =
            self.renderer.draw(&scene, &camera, not_empty(size)?, Quality::FINAL, &self.task, None)?;
        Ok(Picture { size, pixels })
    }
}

fn not_empty(size: [u32; 2]) -> Result<[u32; 2], Error> {
    if size.contains(&0) { Err(Error::refused("a size must be at least 1 each way")) } else { Ok(size) }
}

impl Map {
    /// Writes a float32 TIFF.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(raster::write_tiff(path.as_ref(), self.size, &self.samples)?)
    }
}

impl Picture {
    /// Writes a PNG.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(raster::write_png(path.as_ref(), self.size, &self.pixels)?)
    }
}
