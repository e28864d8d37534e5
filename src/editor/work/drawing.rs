//! The thread that draws the viewport's picture: a quick draft first, then refined until it is final.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use super::chart;
use super::panic_guard::guarded;
use super::wire_path::Spot;
use crate::compile::{Dress, Network, Problem};
use crate::document::Camera;
use crate::eval::{Effort, EvalError, Evaluator, Products, Record};
use crate::gpu::Gpu;
use crate::gpu::GpuError;
use crate::render::{Channel, Drawn, Footing, Picture, Preset, Quality, Renderer, Scene, Shot, Throttle};
use crate::task::Task;

/// Refining waits this long for the next movement.
const PAUSE: Duration = Duration::from_millis(120);

/// What the picture shows of the project.
#[derive(Clone, Debug, PartialEq)]
pub enum Look {
    Channel(Channel),
    Clay,
    Layers,
    Solo(String),
    Draped(Spot),
    AsLand(Spot),
}

/// How finely it is drawn. What is `None` is chosen to suit the GPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize, serde::Serialize)]
#[serde(default)]
pub struct Detail {
    pub preset: Option<Preset>,
    pub tolerance: Option<f32>,
}

pub struct Request {
    pub number: u64,
    pub network: Arc<Network>,
    pub folder: PathBuf,
    pub look: Look,
    pub camera: Option<Camera>,
    pub size: [u32; 2],
    pub detail: Detail,
    pub time: f64,
    /// It is another project, so the last one's terrain must not stand in for it.
    pub afresh: bool,
    pub draft: Task,
    pub refine: Task,
}

pub enum Report {
    /// The raster nodes that were needed, and the ends of a draped wire's legend.
    Prepared {
        records: Vec<(Arc<str>, Record)>,
        legend: Option<[f32; 2]>,
    },
    Drawn(Picture, Footing, Camera),
    Timed {
        frame: Option<Duration>,
        compile: Option<Duration>,
    },
    Verdict(Option<Failure>),
    Progress(String, f32),
    /// The device failed. The next request gets a new one.
    Lost(EvalError),
    Done(Effort),
}

/// It is given the request's number.
pub type Reporter = Arc<dyn Fn(u64, Report) + Send + Sync>;

#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    pub message: String,
    /// A problem that the checker could not have found.
    pub problem: Option<Problem>,
}

pub struct Worker {
    /// The device that the first renderer gets.
    first_gpu: Option<Gpu>,
    products: Products,
    queue: Receiver<Request>,
    report: Reporter,
}

/// The last scene that could be drawn, and what it was made from.
#[derive(Clone)]
struct LastGoodScene {
    network: Arc<Network>,
    look: Look,
    scene: Arc<Scene>,
}

/// The picture that the UI is showing.
#[derive(Clone)]
struct DisplayedShot {
    /// The full-quality shot that refinement leads to.
    finished: Shot,
    is_refined: bool,
}

/// All that goes with one device.
struct Easel {
    renderer: Renderer,
    report: Reporter,
    good: Option<LastGoodScene>,
    on_show: Option<DisplayedShot>,
    /// For drafts of an edit, and for those of a moving camera.
    throttles: [Throttle; 2],
    /// A request that arrived while pausing.
    next: Option<Request>,
}

impl Worker {
    pub fn new(gpu: Gpu, products: Products, queue: Receiver<Request>, report: Reporter) -> Self {
        Self { first_gpu: Some(gpu), products, queue, report }
    }

    pub fn run(mut self) {
        let mut easel: Option<Easel> = None;
        while let Some(first) = easel.as_mut().and_then(|easel| easel.next.take()).or_else(|| self.queue.recv().ok()) {
            let request = self
                .queue
                .try_iter()
                .fold(first, |earlier, later| Request { afresh: earlier.afresh || later.afresh, ..later });
            let served = guarded(|| {
                let mut current = easel.take().map_or_else(|| self.easel(), Ok)?;
                current.serve(&request, &self.queue).map(|()| current)
            });
            easel = served.map_err(|error| (self.report)(request.number, Report::Lost(error))).ok();
            let effort = easel.as_ref().map(|easel| easel.renderer.evaluator.effort());
            (self.report)(request.number, Report::Done(effort.unwrap_or_default()));
        }
    }

    fn easel(&mut self) -> Result<Easel, EvalError> {
        let gpu = self.first_gpu.take().map_or_else(Gpu::new, Ok)?;
        let renderer = Renderer::new(Evaluator::sharing(gpu, self.products.clone()));
        Ok(Easel {
            renderer,
            report: self.report.clone(),
            good: None,
            on_show: None,
            throttles: Default::default(),
            next: None,
        })
    }
}

impl Easel {
    /// It fails only if the device has.
    fn serve(&mut self, request: &Request, queue: &Receiver<Request>) -> Result<(), EvalError> {
        if request.afresh {
            self.good = None;
            self.on_show = None;
        }
        let outcome = match self.show_newest(request, queue) {
            Err(error) if !matches!(error, EvalError::Cancelled(_) | EvalError::Gpu(GpuError::Device(_))) => {
                let problem = if let EvalError::Node(problem) = &error { Some(Problem::clone(problem)) } else { None };
                (self.report)(request.number, Report::Verdict(Some(Failure { message: error.to_string(), problem })));
                // The camera can still move around what there was before.
                self.good.clone().map_or(Ok(()), |LastGoodScene { scene, .. }| {
                    self.draft(request, &scene)?;
                    self.refine(request, queue)
                })
            }
            outcome => outcome,
        };
        outcome.or_else(|error| if matches!(error, EvalError::Gpu(GpuError::Device(_))) { Err(error) } else { Ok(()) })
    }

    fn show_newest(&mut self, request: &Request, queue: &Receiver<Request>) -> Result<(), EvalError> {
        let compiled = self.renderer.evaluator.effort().compiling;
        let scene = match &self.good {
            Some(LastGoodScene { network, look, scene })
                if Arc::ptr_eq(network, &request.network) && *look == request.look =>
            {
                scene.clone()
            }
            _ => match self.scene_at_once(request) {
                Err(EvalError::NotReady) => {
                    self.sketch(request)?;
                    // The next move of a slider would only throw the long work away.
                    self.next = queue.recv_timeout(PAUSE).ok();
                    if self.next.is_some() {
                        return Ok(());
                    }
                    self.scene(request, false, &request.refine)?
                }
                scene => scene?,
            },
        };
        self.draft(request, &scene)?;
        self.good =
            Some(LastGoodScene { network: request.network.clone(), look: request.look.clone(), scene: scene.clone() });
        let compile = Some(self.renderer.evaluator.effort().compiling - compiled).filter(|time| !time.is_zero());
        (self.report)(request.number, Report::Timed { frame: None, compile });
        (self.report)(request.number, Report::Verdict(None));
        self.refine(request, queue)
    }

    fn scene_at_once(&mut self, request: &Request) -> Result<Arc<Scene>, EvalError> {
        self.renderer.evaluator.is_hurried = true;
        let scene = self.scene(request, false, &request.draft);
        self.renderer.evaluator.is_hurried = false;
        scene
    }

    /// A draft with coarse grids, to look at while the real ones are worked out.
    fn sketch(&mut self, request: &Request) -> Result<(), EvalError> {
        // A camera that was framed on it would not be the one that the real land gets.
        if request.camera.is_none() {
            return Ok(());
        }
        let scene = self.scene(request, true, &request.draft)?;
        self.draft(request, &scene)
    }

    fn scene(
        &mut self,
        Request { number, network, folder, look, .. }: &Request,
        is_coarse: bool,
        task: &Task,
    ) -> Result<Arc<Scene>, EvalError> {
        let mut legend = None;
        let (mut network, dress, channel) = match look {
            Look::Channel(channel) => (Network::clone(network), None, *channel),
            Look::Clay => (Network::clone(network), Some(Dress::Clay), Channel::Lit),
            Look::Layers => (Network::clone(network), Some(Dress::Layers), Channel::Chart),
            Look::Solo(layer) => (Network::clone(network), Some(Dress::Solo(layer.clone())), Channel::Lit),
            Look::AsLand(spot) => {
                spot.find(network).map(|(network, wire)| (network, Some(Dress::AsLand(wire)), Channel::Lit))?
            }
            Look::Draped(spot) => {
                let (network, wire) = spot.find(network)?;
                if chart::needs_legend(wire.ty) {
                    let [field] = self.renderer.evaluator.prepare(&network, [wire.clone()], folder, task)?;
                    legend = Some(chart::range_of(&self.renderer.evaluator.sample(
                        &field,
                        field.world.grid_size(256),
                        task,
                    )?));
                }
                let channel = if wire.ty.components().is_some() { Channel::Chart } else { Channel::Lit };
                (network, Some(Dress::Draped(wire, legend.unwrap_or([0.0, 1.0]))), channel)
            }
        };
        if is_coarse {
            network = network.coarsened();
        }
        let picture = match dress {
            Some(dress) => network.dressed(&dress)?,
            None => crate::compile::Picture::of(&network)?,
        };
        let scene = Scene::new(&mut self.renderer.evaluator, &network, picture, channel, folder, task)?;
        let records = if is_coarse { Vec::new() } else { self.renderer.evaluator.records.clone() };
        (self.report)(*number, Report::Prepared { records, legend });
        Ok(scene)
    }

    fn preset(&self, request: &Request) -> Preset {
        request.detail.preset.unwrap_or(self.renderer.preset())
    }

    /// An edit that leaves the picture as it is needs none.
    fn draft(&mut self, request: &Request, scene: &Arc<Scene>) -> Result<(), EvalError> {
        let camera = self.renderer.camera(scene, request.camera, &request.draft)?;
        let preset = self.preset(request);
        let tolerance = request.detail.tolerance;
        let finished =
            Shot { scene: scene.at(request.time), camera, size: request.size, quality: preset.finished(tolerance) };
        let last = self.on_show.as_ref().map(|displayed| &displayed.finished);
        if last == Some(&finished) {
            return Ok(());
        }
        // The cache pays only if the same surface is drawn again, as when the camera or the light moves.
        let is_cached = last.is_some_and(|last| last.scene.surface_key() == scene.surface_key());
        let quality = if is_cached { preset.moving(tolerance) } else { preset.draft(tolerance) };
        let size = self.throttles[usize::from(is_cached)].size(request.size);
        let began = Instant::now();
        let effort = self.renderer.evaluator.effort();
        self.draw(request, &Shot { size, quality, ..finished.clone() }, &request.draft)?;
        self.on_show = Some(DisplayedShot { finished, is_refined: false });
        // A compile says nothing about how long the next frame will take.
        let took = began.elapsed();
        let compiling = self.renderer.evaluator.effort().compiling - effort.compiling;
        if compiling.is_zero() {
            self.throttles[usize::from(is_cached)].note(size, took, preset.frame_time());
        }
        (self.report)(request.number, Report::Timed { frame: Some(took.saturating_sub(compiling)), compile: None });
        Ok(())
    }

    fn refine(&mut self, request: &Request, queue: &Receiver<Request>) -> Result<(), EvalError> {
        let Some(DisplayedShot { finished, is_refined: false }) = self.on_show.clone() else { return Ok(()) };
        self.next = queue.recv_timeout(PAUSE).ok();
        if self.next.is_some() {
            return Ok(());
        }
        if !self.renderer.has_begun(&finished) {
            let moving = self.preset(request).moving(request.detail.tolerance);
            let size = finished.size.map(|pixels| pixels.div_ceil(2));
            let interim = Quality { caching: None, tolerance: finished.quality.tolerance, footprint: 1.0, ..moving };
            self.draw(request, &Shot { size, quality: interim, ..finished.clone() }, &request.refine)?;
            // The cache is filled now, so that the picture is sharp when the camera next moves.
            let warming = Shot { size: self.throttles[1].size(request.size), quality: moving, ..finished.clone() };
            self.renderer.warm(&warming, &request.refine)?;
        }
        self.draw(request, &finished, &request.refine)?;
        self.on_show = Some(DisplayedShot { finished, is_refined: true });
        Ok(())
    }

    fn draw(&mut self, request: &Request, shot: &Shot, task: &Task) -> Result<(), EvalError> {
        let mut send =
            |Drawn { picture, footing }| (self.report)(request.number, Report::Drawn(picture, footing, shot.camera));
        let drawn = self.renderer.draw(shot, task, Some(&mut send))?;
        send(drawn);
        Ok(())
    }
}
