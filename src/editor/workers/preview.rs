//! The UI thread's handle to `render_worker`. The newest request wins, and the last good picture stays on show until
//! the next one is ready.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use eframe::egui;

use super::render_worker::{
    PreviewRequest, QualitySettings, RenderEvent, RenderEventSink, RenderFailure, RenderMode, RenderWorker,
};
use crate::compile::Network;
use crate::document::Camera;
use crate::eval::{EvalError, EvalStatistics, RasterCache, RasterRecord};
use crate::gpu::Gpu;
use crate::render::{FrameProfile, LivePicture, Preset, TerrainGeometry, TerrainQuadtree};
use crate::task::Task;

/// A draft that has been overtaken may still finish within this, or a drag would show nothing at all.
const DRAFT_GRACE: Duration = Duration::from_millis(500);

/// See [`ViewportPreview::pace_window`].
const LONGEST_PACING: Duration = Duration::from_millis(80);

#[derive(Clone)]
pub struct PreviewParams {
    pub network: Arc<Network>,
    pub folder: PathBuf,
    pub mode: RenderMode,
    pub camera: Option<Camera>,
    pub size: [u32; 2],
    pub detail: QualitySettings,
    /// In seconds.
    pub time: f64,
}

/// The latest results from the worker for the current project.
#[derive(Default)]
pub struct PreviewOutput {
    pub picture: Option<LivePicture>,
    pub geometry: Option<TerrainGeometry>,
    /// The numbers at the ends of a draped wire's colours.
    pub legend: Option<[f32; 2]>,
    pub failure: Option<RenderFailure>,
    /// The camera that framed level ground. Unless it has been moved, the first land to rise is framed afresh.
    provisional_camera: Option<Camera>,
    /// The records of the raster nodes in the picture.
    pub records: Vec<(Arc<str>, RasterRecord)>,
    /// What the last draft cost, and how long the last compile took.
    pub profile: Option<FrameProfile>,
    pub compile_time: Option<Duration>,
}

impl PreviewOutput {
    pub fn land(&self) -> Option<&Arc<TerrainQuadtree>> {
        self.geometry.as_ref()?.quadtree()
    }
}

/// The last request, with the tasks that cancel its two phases.
struct ActiveRequest {
    subject: PreviewParams,
    draft: Task,
    refine: Task,
}

pub struct PreviewProgress {
    pub activity: String,
    /// From 0 to 1.
    pub fraction: f32,
}

pub struct ViewportPreview {
    requests: Option<Sender<PreviewRequest>>,
    events: Receiver<(u64, RenderEvent)>,
    /// Events that have been taken from the channel, but not yet acted on.
    waiting: Vec<(u64, RenderEvent)>,
    /// When the last request was made, if only the camera or the time had changed.
    moved_at: Option<Instant>,
    event_sink: RenderEventSink,
    thread: Option<JoinHandle<()>>,
    /// The number of the last request.
    number: u64,
    active: Option<ActiveRequest>,
    /// Events from before this request belong to another project.
    first_number: u64,
    /// The last request that has had its draft, or failed.
    last_drafted: u64,
    pub output: PreviewOutput,
    /// Counts pictures, so that each is uploaded once.
    pub picture_count: u64,
    /// What is being done, and how far along it is. `None` once the picture is final.
    pub progress: Option<PreviewProgress>,
    pub effort: EvalStatistics,
    /// The quality that the measured frames afford.
    pub measured_preset: Option<Preset>,
    device_error: Option<EvalError>,
}

impl ViewportPreview {
    /// Without a `gpu`, the worker starts one of its own.
    pub fn new(ctx: egui::Context, gpu: Option<Gpu>, products: RasterCache) -> Self {
        let (requests, queue) = channel();
        let (sender, reports) = channel();
        let progress: RenderEventSink = Arc::new(move |number, report| {
            // Progress and figures come often, and are not worth a frame of their own each time.
            let is_minor =
                matches!(report, RenderEvent::Progress(..) | RenderEvent::Measured(_) | RenderEvent::Profiled(_));
            let delay = if is_minor { Duration::from_millis(250) } else { Duration::ZERO };
            sender.send((number, report)).ok();
            ctx.request_repaint_after(delay);
        });
        let report = progress.clone();
        Self {
            requests: Some(requests),
            events: reports,
            waiting: Vec::new(),
            moved_at: None,
            event_sink: progress,
            thread: Some(std::thread::spawn(move || RenderWorker::new(gpu, products, queue, report).run())),
            number: 0,
            active: None,
            first_number: 1,
            last_drafted: 0,
            output: PreviewOutput::default(),
            picture_count: 0,
            progress: None,
            effort: EvalStatistics::default(),
            measured_preset: None,
            device_error: None,
        }
    }

    /// Forgets the picture, for another project.
    pub fn clear(&mut self) {
        self.stop();
        self.output = PreviewOutput::default();
        self.first_number = self.number + 1;
    }

    /// Cancels whatever is being drawn.
    pub fn stop(&mut self) {
        if let Some(active) = self.active.take() {
            active.draft.cancel_at(Instant::now());
            active.refine.cancel_at(Instant::now());
        }
        self.progress = None;
        self.last_drafted = self.number;
    }

    /// Whether the artist is still waiting for a first sight of the last change.
    pub fn is_drafting(&self) -> bool {
        self.last_drafted < self.number
    }

    /// Returns the error once, after the GPU device was lost.
    pub fn take_device_error(&mut self) -> Option<EvalError> {
        self.device_error.take()
    }

    /// Asks for a picture, unless it is the one already asked for.
    pub fn request(&mut self, subject: PreviewParams) {
        let task = || {
            let progress = self.event_sink.clone();
            let number = self.number + 1;
            Task::reporting_to(move |doing, done| progress(number, RenderEvent::Progress(doing.into(), done)))
        };
        let mut draft = task();
        let refine = task();
        if let Some(ActiveRequest { subject: last, draft: last_draft, refine: last_refine }) = &self.active {
            let same_scene = Arc::ptr_eq(&last.network, &subject.network) && last.mode == subject.mode;
            if same_scene
                && (last.camera, last.size, last.detail, last.time)
                    == (subject.camera, subject.size, subject.detail, subject.time)
            {
                return;
            }
            last_refine.cancel_at(Instant::now());
            self.moved_at = same_scene.then(Instant::now);
            if same_scene {
                draft = last_draft.clone();
            } else {
                last_draft.cancel_at(Instant::now() + DRAFT_GRACE);
            }
        }
        self.number += 1;
        self.progress = Some(PreviewProgress { activity: "Drawing".into(), fraction: 0.0 });
        self.active = Some(ActiveRequest { subject: subject.clone(), draft: draft.clone(), refine: refine.clone() });
        let PreviewParams { network, folder, mode, camera, size, detail, time } = subject;
        let camera = camera.filter(|&camera| Some(camera) != self.output.provisional_camera);
        let is_new_project = self.number == self.first_number;
        if let Some(requests) = &self.requests {
            requests
                .send(PreviewRequest {
                    number: self.number,
                    network,
                    folder,
                    mode,
                    camera,
                    size,
                    detail,
                    time,
                    is_new_project,
                    draft,
                    refine,
                })
                .ok();
        }
    }

    /// While the camera moves, holds the window's frame back until there is a new picture for it, as vsync would. A
    /// software driver draws the window on the same cores as the terrain, so a frame without one only slows that down.
    pub fn pace_window(&mut self) {
        let Some(deadline) = self.moved_at.take().map(|moved_at| moved_at + LONGEST_PACING) else { return };
        while let Ok((number, event)) = self.events.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            let is_worth_a_frame = matches!(event, RenderEvent::Drawn(..));
            self.waiting.push((number, event));
            if is_worth_a_frame {
                break;
            }
        }
    }

    /// Receives the worker's events. A project without a camera is given the one that framed it.
    pub fn receive(&mut self, camera: &mut Option<Camera>) {
        let events = self.waiting.drain(..).chain(self.events.try_iter());
        for (number, report) in events.filter(|(number, _)| *number >= self.first_number) {
            let shown = &mut self.output;
            match report {
                RenderEvent::Drawn(picture, terrain, used) => {
                    let needs_camera = !camera.is_some_and(|own| own.is_sound()) || *camera == shown.provisional_camera;
                    if let Some(active) = self.active.as_mut().filter(|_| needs_camera && number == self.number) {
                        *camera = Some(used);
                        active.subject.camera = Some(used);
                        shown.provisional_camera =
                            (terrain.bounds().range[0] == terrain.bounds().range[1]).then_some(used);
                    }
                    shown.picture = Some(picture);
                    shown.geometry = Some(terrain);
                    self.picture_count += 1;
                }
                RenderEvent::Validated(failure) => {
                    shown.failure = failure;
                    self.last_drafted = self.last_drafted.max(number);
                }
                RenderEvent::Prepared { records, legend } => {
                    shown.records = records;
                    shown.legend = legend;
                }
                RenderEvent::Profiled(profile) => shown.profile = Some(profile),
                RenderEvent::Measured(preset) => self.measured_preset = Some(preset),
                RenderEvent::Compiled(time) => shown.compile_time = Some(time),
                RenderEvent::Progress(activity, fraction) => {
                    self.progress = self.progress.take().map(|_| PreviewProgress { activity, fraction })
                }
                RenderEvent::DeviceLost(reason) => self.device_error = Some(reason),
                RenderEvent::Done(effort) if number == self.number => {
                    self.progress = None;
                    self.effort = effort;
                    self.last_drafted = number;
                }
                RenderEvent::Done(_) => {}
            }
        }
    }
}

impl Drop for ViewportPreview {
    /// A driver may crash if the program ends while another thread is inside it.
    fn drop(&mut self) {
        self.stop();
        self.requests = None;
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}
