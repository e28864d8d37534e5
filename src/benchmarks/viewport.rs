//! The viewport's moving camera without a window, for the benchmarks.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::compile::Network;
use crate::document::Camera;
use crate::eval::{EvalError, Evaluator};
use crate::gpu::Gpu;
use crate::project::{Error, Project};
use crate::render::{Channel, DynamicResolution, Quality, RenderRequest, Renderer, Scene};
use crate::task::Task;
use crate::{Picture, compile};

pub struct ViewportBenchmark {
    renderer: Renderer,
    scene: Arc<Scene>,
    camera: Camera,
    throttle: DynamicResolution,
    edits: DynamicResolution,
}

impl ViewportBenchmark {
    pub fn new(project: &Project) -> Result<Self, Error> {
        let mut renderer = Renderer::new(Evaluator::new(Gpu::new()?));
        let network = project.network();
        let task = Task::default();
        let picture = compile::SceneWires::of(&network)?;
        let scene = Scene::new(&mut renderer.evaluator, &network, picture, Channel::Lit, project.folder(), &task)?;
        let camera = renderer.camera(&scene, project.document.camera, &task)?;
        Ok(Self {
            renderer,
            scene,
            camera,
            throttle: DynamicResolution::default(),
            edits: DynamicResolution::default(),
        })
    }

    /// What the viewport does while the camera rests.
    pub fn rest(&mut self, size: [u32; 2]) -> Result<(), Error> {
        let quality = self.renderer.preset().finished(None);
        let finished = RenderRequest { scene: self.scene.clone(), camera: self.camera, size, quality };
        self.warm(self.throttle.size(size))?;
        Ok(self.renderer.draw(&finished, &Task::default(), None).map(drop)?)
    }

    /// Makes every tile that a picture of this size wants.
    pub fn warm(&mut self, size: [u32; 2]) -> Result<(), Error> {
        Ok(self.renderer.warm_surface_cache(&self.moving(size), &Task::default())?)
    }

    /// Turns about the target, and draws at this size or, if `adapts`, as much of it as there is time for.
    pub fn orbit(&mut self, degrees: f32, size: [u32; 2], adapts: bool) -> Result<(Duration, Picture), Error> {
        self.camera.heading += degrees;
        let size = if adapts { self.throttle.size(size) } else { size };
        let began = Instant::now();
        let pixels = self.renderer.draw(&self.moving(size), &Task::default(), None)?.picture.pixels;
        self.throttle.record_frame(size, began.elapsed(), self.renderer.preset().frame_time());
        Ok((began.elapsed(), Picture { size, pixels }))
    }

    /// As the editor shows an edit: with coarse grids if the real ones are not at hand, and at the size that there is
    /// time for. Gives how long that took from the edited project, and how many pipelines it built.
    pub fn edit(&mut self, project: &Project, size: [u32; 2]) -> Result<(Duration, usize), Error> {
        let began = Instant::now();
        let before = self.renderer.evaluator.statistics();
        let task = Task::default();
        let mut scene = |network: &Network, is_hurried| {
            self.renderer.evaluator.skips_slow_rasters = is_hurried;
            Scene::new(
                &mut self.renderer.evaluator,
                network,
                compile::SceneWires::of(network)?,
                Channel::Lit,
                project.folder(),
                &task,
            )
        };
        let network = project.network();
        let scene = match scene(&network, true) {
            Err(EvalError::NotReady) => scene(&network.with_draft_rasters(), false),
            scene => scene,
        }?;
        self.renderer.evaluator.skips_slow_rasters = false;
        let size = self.edits.size(size);
        let preset = self.renderer.preset();
        let drawing = Instant::now();
        self.renderer.draw(
            &RenderRequest { scene, camera: self.camera, size, quality: preset.draft(None) },
            &task,
            None,
        )?;
        self.edits.record_frame(size, drawing.elapsed(), preset.frame_time());
        Ok((began.elapsed(), self.renderer.evaluator.statistics().pipelines_built - before.pipelines_built))
    }

    /// Where each pixel's ray meets the ground, with all the ground's detail, and how long that took.
    pub fn positions(&mut self, size: [u32; 2]) -> Result<(Duration, Vec<[f32; 4]>), Error> {
        let quality = Quality { samples: 1, footprint: 0.01, ..self.renderer.preset().finished(None) };
        let shot = RenderRequest { quality, ..self.moving(size) };
        let began = Instant::now();
        let places = self.renderer.positions(&shot, &Task::default())?;
        Ok((began.elapsed(), places))
    }

    fn moving(&self, size: [u32; 2]) -> RenderRequest {
        RenderRequest {
            scene: self.scene.clone(),
            camera: self.camera,
            size,
            quality: self.renderer.preset().moving(None),
        }
    }
}
