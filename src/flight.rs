//! The viewport's moving camera without a window, for the benchmarks.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::document::Camera;
use crate::gpu::{Evaluator, Gpu};
use crate::project::{Error, Project};
use crate::render::{Channel, Quality, Renderer, Scene, Shot, Throttle};
use crate::task::Task;
use crate::{Picture, compile};

pub struct Flight {
    renderer: Renderer,
    scene: Arc<Scene>,
    camera: Camera,
    throttle: Throttle,
}

impl Flight {
    pub fn new(project: &Project) -> Result<Self, Error> {
        let (mut renderer, network, task) =
            (Renderer::new(Evaluator::new(Gpu::new()?)), project.network(), Task::default());
        let picture = compile::Picture::of(&network)?;
        let scene = Scene::new(&mut renderer.evaluator, &network, picture, Channel::Lit, project.folder(), &task)?;
        let camera = renderer.camera(&scene, project.document.camera, &task)?;
        Ok(Self { renderer, scene, camera, throttle: Throttle::default() })
    }

    /// What the viewport does while the camera rests.
    pub fn rest(&mut self, size: [u32; 2]) -> Result<(), Error> {
        let quality = self.renderer.preset().finished(None);
        let finished = Shot { scene: self.scene.clone(), camera: self.camera, size, quality };
        self.warm(self.throttle.size(size))?;
        Ok(self.renderer.draw(&finished, &Task::default(), None).map(drop)?)
    }

    /// Makes every tile that a picture of this size wants.
    pub fn warm(&mut self, size: [u32; 2]) -> Result<(), Error> {
        Ok(self.renderer.warm(&self.moving(size), &Task::default())?)
    }

    /// Turns about the target, and draws at this size or, if `adapts`, as much of it as there is time for.
    pub fn orbit(&mut self, degrees: f32, size: [u32; 2], adapts: bool) -> Result<(Duration, Picture), Error> {
        self.camera.heading += degrees;
        let (size, began) = (if adapts { self.throttle.size(size) } else { size }, Instant::now());
        let pixels = self.renderer.draw(&self.moving(size), &Task::default(), None)?.picture.pixels;
        self.throttle.note(size, began.elapsed(), self.renderer.preset().frame_time());
        Ok((began.elapsed(), Picture { size, pixels }))
    }

    /// Where each pixel's ray meets the ground, with all the ground's detail, and how long that took.
    pub fn places(&mut self, size: [u32; 2]) -> Result<(Duration, Vec<[f32; 4]>), Error> {
        let quality = Quality { samples: 1, footprint: 0.01, ..self.renderer.preset().finished(None) };
        let (shot, began) = (Shot { quality, ..self.moving(size) }, Instant::now());
        let places = self.renderer.places(&shot, &Task::default())?;
        Ok((began.elapsed(), places))
    }

    fn moving(&self, size: [u32; 2]) -> Shot {
        Shot { scene: self.scene.clone(), camera: self.camera, size, quality: self.renderer.preset().moving(None) }
    }
}
