//! The thread that draws the viewport's picture: a quick draft first, then refined until it is final.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use super::{Spot, chart, guarded};
use crate::compile::{Dress, Network, Problem};
use crate::document::Camera;
use crate::gpu::{Effort, EvalError, Evaluator, Gpu, Key, Products, Record};
use crate::render::{Channel, Land, Picture, Quality, Renderer, Scene};
use crate::task::Task;

/// What a draft should take. Its resolution adapts to this.
const DRAFT_TIME: Duration = Duration::from_millis(60);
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

pub struct Request {
    pub number: u64,
    pub network: Arc<Network>,
    pub folder: PathBuf,
    pub look: Look,
    pub camera: Option<Camera>,
    pub size: [u32; 2],
    /// It is another project, so the last one's terrain must not stand in for it.
    pub afresh: bool,
    pub draft: Task,
    pub refine: Task,
}

pub enum Report {
    /// The raster nodes that were needed, and the ends of a draped wire's legend.
    Prepared(Vec<(Arc<str>, Record)>, Option<[f32; 2]>),
    Drawn(Picture, Arc<Land>, Camera),
    Timed {
        frame: Option<Duration>,
        compile: Option<Duration>,
    },
    Verdict(Option<Failure>),
    Progress(String, f32),
    /// The device failed. The next request gets a new one.
    Lost(String),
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

/// A scene, the camera on it, and the size of its picture.
type Shot = (Key, Camera, [u32; 2]);

/// All that goes with one device.
struct Easel {
    renderer: Renderer,
    report: Reporter,
    /// The last scene that was drawn, and what it came from.
    good: Option<(Arc<Network>, Look, Arc<Scene>)>,
    /// What the picture on show is of, and how far it has come.
    on_show: Option<(Shot, Quality)>,
    draft_pixels: f32,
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
                let mut own = easel.take().map_or_else(|| self.easel(), Ok)?;
                own.serve(&request, &self.queue).map(|()| own)
            });
            easel = served.map_err(|error| (self.report)(request.number, Report::Lost(error.to_string()))).ok();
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
            draft_pixels: 40_000.0,
            next: None,
        })
    }
}

impl Easel {
    /// It fails only if the device has.
    fn serve(&mut self, request: &Request, queue: &Receiver<Request>) -> Result<(), EvalError> {
        if request.afresh {
            (self.good, self.on_show) = (None, None);
        }
        let outcome = match self.show_newest(request, queue) {
            Err(error) if !matches!(error, EvalError::Cancelled(_) | EvalError::Device(_)) => {
                let problem = if let EvalError::Node(problem) = &error { Some(Problem::clone(problem)) } else { None };
                (self.report)(request.number, Report::Verdict(Some(Failure { message: error.to_string(), problem })));
                // The camera can still move around what there was before.
                self.good.clone().map_or(Ok(()), |(.., scene)| {
                    let camera = self.draft(request, &scene)?;
                    self.refine(request, &scene, camera, queue)
                })
            }
            outcome => outcome,
        };
        outcome.or_else(|error| if matches!(error, EvalError::Device(_)) { Err(error) } else { Ok(()) })
    }

    fn show_newest(&mut self, request: &Request, queue: &Receiver<Request>) -> Result<(), EvalError> {
        let compiled = self.renderer.evaluator.effort().compiling;
        let scene = match &self.good {
            Some((network, look, scene)) if Arc::ptr_eq(network, &request.network) && *look == request.look => {
                scene.clone()
            }
            _ => self.scene(request)?,
        };
        let camera = self.draft(request, &scene)?;
        self.good = Some((request.network.clone(), request.look.clone(), scene.clone()));
        let compile = Some(self.renderer.evaluator.effort().compiling - compiled).filter(|time| !time.is_zero());
        (self.report)(request.number, Report::Timed { frame: None, compile });
        (self.report)(request.number, Report::Verdict(None));
        self.refine(request, &scene, camera, queue)
    }

    fn scene(
        &mut self,
        Request { number, network, folder, look, draft: task, .. }: &Request,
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
        let picture = match dress {
            Some(dress) => network.dressed(&dress)?,
            None => crate::compile::Picture::of(&network)?,
        };
        let scene = self.renderer.scene_of(&network, picture, channel, folder, task)?;
        (self.report)(*number, Report::Prepared(self.renderer.evaluator.records.clone(), legend));
        Ok(scene)
    }

    /// An edit that leaves the picture as it is needs none.
    fn draft(&mut self, request: &Request, scene: &Arc<Scene>) -> Result<Camera, EvalError> {
        let camera = self.renderer.camera(scene, request.camera, &request.draft)?;
        let (size, subject) = (request.size, (scene.key(), camera, request.size));
        if self.on_show.is_some_and(|(shown, _)| shown == subject) {
            return Ok(camera);
        }
        // The fine land is used as soon as it exists, so that shadows do not change as the camera starts to move.
        let staged = self.renderer.is_staged(scene, Quality::FINAL);
        let draft = Quality { land: if staged { Quality::FINAL.land } else { Quality::DRAFT.land }, ..Quality::DRAFT };
        let scale = (self.draft_pixels / (size[0] * size[1]) as f32).sqrt().min(1.0);
        let (began, effort) = (Instant::now(), self.renderer.evaluator.effort());
        self.draw(
            request,
            scene,
            camera,
            size.map(|pixels| (pixels as f32 * scale).ceil() as u32),
            draft,
            &request.draft,
        )?;
        self.on_show = Some((subject, draft));
        // A compile says nothing about how long the next frame will take.
        if self.renderer.evaluator.effort() == effort {
            let room = DRAFT_TIME.div_duration_f32(began.elapsed()).clamp(0.5, 2.0);
            self.draft_pixels = ((size[0] * size[1]) as f32 * scale * scale * room).max(25_000.0);
        }
        let compiling = self.renderer.evaluator.effort().compiling - effort.compiling;
        (self.report)(
            request.number,
            Report::Timed { frame: Some(began.elapsed().saturating_sub(compiling)), compile: None },
        );
        Ok(camera)
    }

    fn refine(
        &mut self,
        request: &Request,
        scene: &Arc<Scene>,
        camera: Camera,
        queue: &Receiver<Request>,
    ) -> Result<(), EvalError> {
        let Some((subject, reached)) = self.on_show.filter(|&(_, reached)| reached != Quality::FINAL) else {
            return Ok(());
        };
        self.next = queue.recv_timeout(PAUSE).ok();
        let is_interim_due = reached.land == Quality::DRAFT.land;
        for quality in [Quality::INTERIM, Quality::FINAL].into_iter().skip(usize::from(!is_interim_due)) {
            if self.next.is_none() {
                self.draw(request, scene, camera, request.size, quality, &request.refine)?;
                self.on_show = Some((subject, quality));
            }
        }
        Ok(())
    }

    fn draw(
        &mut self,
        request: &Request,
        scene: &Arc<Scene>,
        camera: Camera,
        size: [u32; 2],
        quality: Quality,
        task: &Task,
    ) -> Result<(), EvalError> {
        let land = self.renderer.land(scene, quality.land, task)?;
        let mut send = |picture| (self.report)(request.number, Report::Drawn(picture, land.clone(), camera));
        let picture = self.renderer.draw(scene, &camera, size, quality, task, Some(&mut send))?;
        send(picture);
        Ok(())
    }
}
