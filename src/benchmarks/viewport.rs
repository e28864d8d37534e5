//! The viewport's moving camera without a window, for the benchmarks.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::compile::Network;
use crate::document::Camera;
use crate::eval::{EvalError, Evaluator};
use crate::gpu::Gpu;
use crate::project::{Error, Project};
use crate::render::{
    Channel, LiveEvent, LiveRenderer, Presentation, Preset, Quality, QualityGovernor, RenderRequest, Renderer, Scene,
    positions_in,
};
use crate::task::Task;
use crate::{Picture, compile};

pub struct ViewportBenchmark {
    live: LiveRenderer,
    preset: Preset,
    scene: Arc<Scene>,
    camera: Camera,
    governor: QualityGovernor,
}

impl ViewportBenchmark {
    pub fn new(project: &Project) -> Result<Self, Error> {
        let mut renderer = Renderer::new(Evaluator::new(Gpu::new()?));
        let network = project.network();
        let task = Task::default();
        let picture = compile::SceneWires::of(&network)?;
        let scene = Scene::new(renderer.evaluator(), &network, picture, Channel::Lit, project.folder(), &task)?;
        let camera = renderer.camera(&scene, project.document.camera, &task)?;
        let preset = renderer.default_preset();
        let live = LiveRenderer::new(renderer, Presentation::Copied);
        Ok(Self { live, preset, scene, camera, governor: QualityGovernor::default() })
    }

    /// What the viewport does while the camera rests.
    pub fn rest(&mut self, size: [u32; 2]) -> Result<(), Error> {
        self.warm(self.governor.draft_size(size, true))?;
        let finished = RenderRequest { quality: self.preset.finished(None), ..self.moving(size) };
        while !self.live.refine(&finished, &Task::default())? {}
        Ok(self.live.finish(drop)?)
    }

    /// Makes every tile that a picture of this size wants.
    pub fn warm(&mut self, size: [u32; 2]) -> Result<(), Error> {
        Ok(self.live.warm_surface_cache(&self.moving(size), &Task::default())?)
    }

    /// Turns about the target, and draws at this size or, if `adapts`, as much of it as there is time for.
    pub fn orbit(&mut self, degrees: f32, size: [u32; 2], adapts: bool) -> Result<(Duration, Picture), Error> {
        self.camera.heading += degrees;
        let draft = if adapts { self.governor.draft_size(size, true) } else { size };
        let began = Instant::now();
        let picture = self.draft(&self.moving(draft), self.governor.upsampled_size(size, draft))?;
        Ok((began.elapsed(), picture))
    }

    /// Looks at a place from this distance and pitch in the next frames.
    pub fn aim(&mut self, target: [f32; 3], pitch: f32, distance: f32) {
        self.camera = Camera { target, pitch, distance, ..self.camera };
    }

    /// As the editor shows an edit: with coarse grids if the real ones are not at hand, and at the size that there is
    /// time for. Gives how long that took from the edited project, and how many pipelines it built.
    pub fn edit(&mut self, project: &Project, size: [u32; 2]) -> Result<(Duration, usize), Error> {
        let began = Instant::now();
        let evaluator = self.live.renderer.evaluator();
        let before = evaluator.statistics();
        let scene = |evaluator: &mut Evaluator, network: &Network, is_hurried| {
            evaluator.skips_slow_rasters = is_hurried;
            let wires = compile::SceneWires::of(network)?;
            Scene::new(evaluator, network, wires, Channel::Lit, project.folder(), &Task::default())
        };
        let network = project.network();
        let scene = match scene(evaluator, &network, true) {
            Err(EvalError::NotReady) => {
                let draft = evaluator.draft_of(&network, project.folder());
                scene(evaluator, &draft, false)
            }
            scene => scene,
        }?;
        evaluator.skips_slow_rasters = false;
        let size = self.governor.draft_size(size, false);
        self.draft(&RenderRequest { scene, camera: self.camera, size, quality: self.preset.draft(None) }, size)?;
        Ok((began.elapsed(), self.live.renderer.evaluator().statistics().pipelines_built - before.pipelines_built))
    }

    /// Where each pixel's ray meets the ground, with all the ground's detail, and how long that took.
    pub fn positions(&mut self, size: [u32; 2]) -> Result<(Duration, Vec<[f32; 4]>), Error> {
        let mut scene = Scene::clone(&self.scene);
        scene.channel = Channel::Depth;
        let quality = Quality { samples: 1, footprint: 0.01, ..self.preset.finished(None) };
        let shot = RenderRequest { scene: scene.into(), quality, ..self.moving(size) };
        let began = Instant::now();
        let (prepared, [geometry]) = self.live.renderer.inspect(&shot, ["geometry"], &Task::default())?;
        let positions = positions_in(&self.live.renderer.evaluator().gpu, &geometry, &prepared.view)?;
        Ok((began.elapsed(), positions.into_iter().map(Into::into).collect()))
    }

    fn draft(&mut self, shot: &RenderRequest, output: [u32; 2]) -> Result<Picture, Error> {
        let is_software = self.live.renderer.evaluator().gpu.is_software();
        let mut events = Vec::new();
        self.live.draw_draft(shot, output, &Task::default())?;
        self.live.pace(|event| events.push(event))?;
        self.live.finish(|event| events.push(event))?;
        let mut picture = Picture { size: [0; 2], pixels: Vec::new() };
        for event in events {
            match event {
                LiveEvent::Drawn(drawn, ..) => {
                    picture = Picture { size: drawn.size(), pixels: drawn.to_image()?.pixels }
                }
                LiveEvent::Profiled(profile) => self.governor.record(&profile, is_software, self.preset.frame_time()),
            }
        }
        Ok(picture)
    }

    fn moving(&self, size: [u32; 2]) -> RenderRequest {
        RenderRequest { scene: self.scene.clone(), camera: self.camera, size, quality: self.preset.moving(None) }
    }
}
