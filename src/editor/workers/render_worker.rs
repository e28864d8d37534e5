//! Runs the thread that renders the viewport, by progressive refinement: a quick draft first, and the final picture
//! once no newer request has come. If a request fails, the last good scene is drawn instead.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use super::panic_guard::catch_gpu_panic;
use super::sampled_map;
use super::wire_path::WirePath;
use crate::compile::{Network, PreviewOverride, Problem};
use crate::document::Camera;
use crate::eval::{EvalError, EvalStatistics, Evaluator, RasterCache, RasterRecord};
use crate::gpu::Gpu;
use crate::gpu::GpuError;
use crate::render::{
    Channel, FrameProfile, LiveEvent, LivePicture, LiveRenderer, Presentation, Preset, Quality, QualityGovernor,
    RenderRequest, Renderer, Scene, TerrainGeometry,
};
use crate::task::Task;

/// Refining waits this long for the next movement.
const REFINE_DELAY: Duration = Duration::from_millis(120);
/// The most unseen frames that are drawn to measure the GPU, before the first still.
const MAX_TRIAL_FRAMES: usize = 8;

/// What the picture shows of the project.
#[derive(Clone, Debug, PartialEq)]
pub enum RenderMode {
    Channel(Channel),
    Clay,
    Layers,
    Solo(String),
    Draped(WirePath),
    AsLand(WirePath),
}

/// The artist's choice of render quality, as saved in the preferences. What is `None` follows the measured frames.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize, serde::Serialize)]
#[serde(default, rename = "Detail")]
pub struct QualitySettings {
    pub preset: Option<Preset>,
    pub tolerance: Option<f32>,
}

impl QualitySettings {
    /// With this preset, unless the artist has chosen one.
    pub fn or_preset(self, preset: Option<Preset>) -> Self {
        Self { preset: self.preset.or(preset), ..self }
    }
}

pub struct PreviewRequest {
    pub number: u64,
    pub network: Arc<Network>,
    pub folder: PathBuf,
    pub mode: RenderMode,
    pub camera: Option<Camera>,
    pub size: [u32; 2],
    pub detail: QualitySettings,
    pub time: f64,
    /// Whether another project has been opened, so that the last one's terrain must not stand in for it.
    pub is_new_project: bool,
    pub draft: Task,
    pub refine: Task,
}

pub enum RenderEvent {
    /// The raster nodes that were needed, and the ends of a draped wire's legend.
    Prepared {
        records: Vec<(Arc<str>, RasterRecord)>,
        legend: Option<[f32; 2]>,
    },
    Drawn(LivePicture, TerrainGeometry, Camera),
    /// What a draft cost.
    Profiled(FrameProfile),
    /// The preset that the frames so far afford.
    Measured(Preset),
    /// How long the shaders took to build.
    Compiled(Duration),
    Validated(Option<RenderFailure>),
    Progress(String, f32),
    /// The device failed. The next request gets a new one.
    DeviceLost(EvalError),
    Done(EvalStatistics),
}

/// Receives each event with its request's number.
pub type RenderEventSink = Arc<dyn Fn(u64, RenderEvent) + Send + Sync>;

#[derive(Clone, Debug, PartialEq)]
pub struct RenderFailure {
    pub message: String,
    /// A problem that the checker could not have found.
    pub problem: Option<Problem>,
}

pub struct RenderWorker {
    /// The device that the first renderer gets.
    first_gpu: Option<Gpu>,
    products: RasterCache,
    queue: Receiver<PreviewRequest>,
    report: RenderEventSink,
}

/// The last scene that could be drawn, and what it was made from.
#[derive(Clone)]
struct LastGoodScene {
    network: Arc<Network>,
    mode: RenderMode,
    scene: Arc<Scene>,
}

/// The picture that the UI is showing.
#[derive(Clone)]
struct DisplayedShot {
    /// The full-quality shot that refinement leads to.
    finished: RenderRequest,
    is_refined: bool,
    /// Whether it is a moving frame, which is sharp enough to stay until the first sample of a still.
    has_moved: bool,
}

/// The renderer and all other state that belongs to one GPU device. It is rebuilt when the device is lost.
struct ViewportRenderer {
    live: LiveRenderer,
    report: RenderEventSink,
    last_good: Option<LastGoodScene>,
    displayed: Option<DisplayedShot>,
    governor: QualityGovernor,
    /// A request that arrived during [`REFINE_DELAY`].
    next: Option<PreviewRequest>,
}

impl RenderWorker {
    pub fn new(
        gpu: Option<Gpu>,
        products: RasterCache,
        queue: Receiver<PreviewRequest>,
        report: RenderEventSink,
    ) -> Self {
        Self { first_gpu: gpu, products, queue, report }
    }

    pub fn run(mut self) {
        let mut renderer: Option<ViewportRenderer> = None;
        while let Some(first) =
            renderer.as_mut().and_then(|renderer| renderer.next.take()).or_else(|| self.queue.recv().ok())
        {
            let request = self.queue.try_iter().fold(first, |earlier, later| PreviewRequest {
                is_new_project: earlier.is_new_project || later.is_new_project,
                ..later
            });
            let served = catch_gpu_panic(|| {
                let mut current = renderer.take().map_or_else(|| self.create_renderer(), Ok)?;
                current.serve(&request, &self.queue).map(|()| current)
            });
            renderer = served.map_err(|error| (self.report)(request.number, RenderEvent::DeviceLost(error))).ok();
            let effort = renderer.as_mut().map(|renderer| renderer.evaluator().statistics());
            (self.report)(request.number, RenderEvent::Done(effort.unwrap_or_default()));
        }
    }

    fn create_renderer(&mut self) -> Result<ViewportRenderer, EvalError> {
        let gpu = self.first_gpu.take().map_or_else(Gpu::new, Ok)?;
        let presentation = if gpu.window.is_some() { Presentation::Shared } else { Presentation::Copied };
        Ok(ViewportRenderer {
            live: LiveRenderer::new(Renderer::new(Evaluator::sharing(gpu, self.products.clone())), presentation),
            report: self.report.clone(),
            last_good: None,
            displayed: None,
            governor: QualityGovernor::default(),
            next: None,
        })
    }
}

impl ViewportRenderer {
    /// Draws one request. It returns an error only if the device has failed; other errors are sent as events.
    fn serve(&mut self, request: &PreviewRequest, queue: &Receiver<PreviewRequest>) -> Result<(), EvalError> {
        if request.is_new_project {
            self.last_good = None;
            self.displayed = None;
            self.live.reset();
        }
        let outcome = match self.render_request(request, queue) {
            Err(error) if !matches!(error, EvalError::Cancelled(_) | EvalError::Gpu(GpuError::Device(_))) => {
                let problem = if let EvalError::Node(problem) = &error { Some(Problem::clone(problem)) } else { None };
                (self.report)(
                    request.number,
                    RenderEvent::Validated(Some(RenderFailure { message: error.to_string(), problem })),
                );
                // The camera can still move around what there was before.
                self.last_good.clone().map_or(Ok(()), |LastGoodScene { scene, .. }| {
                    self.draft(request, &scene)?;
                    self.refine(request, queue)
                })
            }
            outcome => outcome,
        };
        outcome.or_else(|error| if matches!(error, EvalError::Gpu(GpuError::Device(_))) { Err(error) } else { Ok(()) })
    }

    fn render_request(&mut self, request: &PreviewRequest, queue: &Receiver<PreviewRequest>) -> Result<(), EvalError> {
        let compiled = self.evaluator().statistics().compiling;
        let scene = match &self.last_good {
            Some(LastGoodScene { network, mode, scene })
                if Arc::ptr_eq(network, &request.network) && *mode == request.mode =>
            {
                scene.clone()
            }
            _ => match self.scene_if_cached(request) {
                Err(EvalError::NotReady) => {
                    self.draft_coarse(request)?;
                    // The next move of a slider would only throw the long work away.
                    self.next = queue.recv_timeout(REFINE_DELAY).ok();
                    if self.next.is_some() {
                        return Ok(());
                    }
                    self.scene(request, false, &request.refine)?
                }
                scene => scene?,
            },
        };
        self.draft(request, &scene)?;
        self.last_good =
            Some(LastGoodScene { network: request.network.clone(), mode: request.mode.clone(), scene: scene.clone() });
        let compiling = self.evaluator().statistics().compiling - compiled;
        if !compiling.is_zero() {
            (self.report)(request.number, RenderEvent::Compiled(compiling));
        }
        (self.report)(request.number, RenderEvent::Validated(None));
        self.refine(request, queue)
    }

    fn scene_if_cached(&mut self, request: &PreviewRequest) -> Result<Arc<Scene>, EvalError> {
        self.evaluator().skips_slow_rasters = true;
        let scene = self.scene(request, false, &request.draft);
        self.evaluator().skips_slow_rasters = false;
        scene
    }

    /// Draws a draft with coarse grids, to look at while the real ones are computed.
    fn draft_coarse(&mut self, request: &PreviewRequest) -> Result<(), EvalError> {
        // A camera that was framed on it would not be the one that the real land gets.
        if request.camera.is_none() {
            return Ok(());
        }
        let scene = self.scene(request, true, &request.draft)?;
        self.draft(request, &scene)
    }

    fn scene(
        &mut self,
        PreviewRequest { number, network, folder, mode, .. }: &PreviewRequest,
        is_coarse: bool,
        task: &Task,
    ) -> Result<Arc<Scene>, EvalError> {
        let mut legend = None;
        let (mut network, dress, channel) = match mode {
            RenderMode::Channel(channel) => (Network::clone(network), None, *channel),
            RenderMode::Clay => (Network::clone(network), Some(PreviewOverride::Clay), Channel::Lit),
            RenderMode::Layers => (Network::clone(network), Some(PreviewOverride::LayerColors), Channel::Chart),
            RenderMode::Solo(layer) => {
                (Network::clone(network), Some(PreviewOverride::Solo(layer.clone())), Channel::Lit)
            }
            RenderMode::AsLand(spot) => spot
                .find(network)
                .map(|(network, wire)| (network, Some(PreviewOverride::AsTerrain(wire)), Channel::Lit))?,
            RenderMode::Draped(spot) => {
                let (network, wire) = spot.find(network)?;
                if sampled_map::needs_legend(wire.ty) {
                    let [field] = self.evaluator().prepare(&network, [wire.clone()], folder, task)?;
                    legend = Some(sampled_map::legend_range(&self.evaluator().sample(
                        &field,
                        field.world.grid_size(256),
                        task,
                    )?));
                }
                let channel = if wire.ty.components().is_some() { Channel::Chart } else { Channel::Lit };
                (network, Some(PreviewOverride::Draped(wire, legend.unwrap_or([0.0, 1.0]))), channel)
            }
        };
        if is_coarse {
            network = self.evaluator().draft_of(&network, folder);
        }
        let picture = match dress {
            Some(dress) => network.preview_scene(&dress)?,
            None => crate::compile::SceneWires::of(&network)?,
        };
        let scene = Scene::new(self.evaluator(), &network, picture, channel, folder, task)?;
        let mut records = self.evaluator().records.clone();
        records.retain(|(_, record)| !is_coarse || record.line.is_some());
        (self.report)(*number, RenderEvent::Prepared { records, legend });
        Ok(scene)
    }

    fn evaluator(&mut self) -> &mut Evaluator {
        self.live.renderer.evaluator()
    }

    fn preset(&self, request: &PreviewRequest) -> Preset {
        request.detail.preset.unwrap_or(self.governor.preset())
    }

    /// Draws a quick draft, unless the picture would be the same as the one on show.
    fn draft(&mut self, request: &PreviewRequest, scene: &Arc<Scene>) -> Result<(), EvalError> {
        let camera = self.live.renderer.camera(scene, request.camera, &request.draft)?;
        let preset = self.preset(request);
        let tolerance = request.detail.tolerance;
        let finished = RenderRequest {
            scene: scene.at(request.time),
            camera,
            size: request.size,
            quality: preset.finished(tolerance),
        };
        let last = self.displayed.as_ref().map(|displayed| &displayed.finished);
        if last == Some(&finished) {
            return Ok(());
        }
        // The cache pays only if the same surface is drawn again, as when the camera or the light moves.
        let is_cached = last.is_some_and(|last| last.scene.surface_key() == scene.surface_key());
        let quality = if is_cached { preset.moving(tolerance) } else { preset.draft(tolerance) };
        let has_moved = last.is_some_and(|last| last.scene.content_key() == scene.content_key());
        let size = self.governor.draft_size(request.size, is_cached);
        let output = self.governor.upsampled_size(request.size, size);
        self.live.draw_draft(&RenderRequest { size, quality, ..finished.clone() }, output, &request.draft)?;
        self.displayed = Some(DisplayedShot { finished, is_refined: false, has_moved });
        self.deliver(request, Delivery::Paced)
    }

    fn refine(&mut self, request: &PreviewRequest, queue: &Receiver<PreviewRequest>) -> Result<(), EvalError> {
        let Some(DisplayedShot { mut finished, is_refined: false, has_moved }) = self.displayed.clone() else {
            return Ok(());
        };
        self.next = queue.recv_timeout(REFINE_DELAY).ok();
        if self.next.is_some() {
            return Ok(());
        }
        self.deliver(request, Delivery::All)?;
        let tolerance = request.detail.tolerance;
        let mut is_warm = self.live.has_begun(&finished);
        if !is_warm {
            if !has_moved {
                self.draw_interim(request, &finished)?;
            }
            self.measure(request, &finished)?;
            finished.quality = self.preset(request).finished(tolerance);
        }
        let mut is_refined = false;
        while !is_refined {
            is_refined = self.live.refine(&finished, &request.refine)?;
            self.displayed = Some(DisplayedShot { finished: finished.clone(), is_refined, has_moved: true });
            self.deliver(request, Delivery::All)?;
            // Once there is something to look at, the cache is filled, so that the next move starts sharp.
            if !std::mem::replace(&mut is_warm, true) {
                self.live.warm_surface_cache(&self.moving_shot(request, &finished), &request.refine)?;
            }
        }
        Ok(())
    }

    /// Draws a sharper draft of an edit, to look at until the still has its first sample.
    fn draw_interim(&mut self, request: &PreviewRequest, finished: &RenderRequest) -> Result<(), EvalError> {
        let draft = self.preset(request).draft(request.detail.tolerance);
        let quality = Quality { tolerance: finished.quality.tolerance, footprint: 1.0, ..draft };
        let size = finished.size.map(|pixels| pixels.div_ceil(2));
        self.live.forget_history();
        self.live.draw_draft(&RenderRequest { size, quality, ..finished.clone() }, size, &request.refine)?;
        self.deliver(request, Delivery::PicturesOnly)
    }

    /// Times a few moving frames if there have been none yet, so that the first still has the right quality.
    fn measure(&mut self, request: &PreviewRequest, finished: &RenderRequest) -> Result<(), EvalError> {
        for _ in 0..MAX_TRIAL_FRAMES {
            if self.governor.has_measured() || request.detail.preset.is_some() {
                break;
            }
            let shot = self.moving_shot(request, finished);
            self.live.draw_draft(&shot, self.governor.upsampled_size(request.size, shot.size), &request.refine)?;
            self.deliver(request, Delivery::ProfilesOnly)?;
        }
        Ok(())
    }

    fn moving_shot(&self, request: &PreviewRequest, finished: &RenderRequest) -> RenderRequest {
        let quality = self.preset(request).moving(request.detail.tolerance);
        RenderRequest { size: self.governor.draft_size(request.size, true), quality, ..finished.clone() }
    }

    /// Sends finished pictures to the UI, and their costs to it and to the governor.
    fn deliver(&mut self, request: &PreviewRequest, delivery: Delivery) -> Result<(), EvalError> {
        let allowed = self.preset(request).frame_time();
        let is_software = self.evaluator().gpu.is_software();
        let report = |event| (self.report)(request.number, event);
        let listener = |event| match event {
            LiveEvent::Drawn(picture, terrain, camera) if delivery != Delivery::ProfilesOnly => {
                report(RenderEvent::Drawn(picture, terrain, camera))
            }
            LiveEvent::Profiled(profile) if delivery != Delivery::PicturesOnly => {
                self.governor.record(&profile, is_software, allowed);
                report(RenderEvent::Measured(self.governor.preset()));
                report(RenderEvent::Profiled(profile));
            }
            _ => {}
        };
        if delivery == Delivery::Paced { self.live.pace(listener) } else { self.live.finish(listener) }
    }
}

/// What is passed on of the frames that have been drawn.
#[derive(Clone, Copy, PartialEq)]
enum Delivery {
    /// All that is ready by the time that the next frame may begin.
    Paced,
    All,
    PicturesOnly,
    ProfilesOnly,
}
