//! The UI thread's side of the viewport's picture. The newest request wins, and the last good picture stays.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use eframe::egui;

use super::drawing::{Detail, Failure, Look, Report, Reporter, Request, Worker};
use crate::compile::Network;
use crate::document::Camera;
use crate::eval::{Effort, EvalError, Products, Record};
use crate::gpu::Gpu;
use crate::render::{Footing, Land, Picture};
use crate::task::Task;

/// A draft that has been overtaken may still finish within this, or a drag would show nothing at all.
const DRAFT_GRACE: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct Subject {
    pub network: Arc<Network>,
    pub folder: PathBuf,
    pub look: Look,
    pub camera: Option<Camera>,
    pub size: [u32; 2],
    pub detail: Detail,
    /// In seconds.
    pub time: f64,
}

/// What the worker has said of the present project.
#[derive(Default)]
pub struct Shown {
    pub picture: Option<Picture>,
    pub footing: Option<Footing>,
    /// The numbers at the ends of a draped wire's colours.
    pub legend: Option<[f32; 2]>,
    pub failure: Option<Failure>,
    /// The camera that framed level ground. Unless it has been moved, the first land to rise is framed afresh.
    provisional: Option<Camera>,
    /// Of the raster nodes in the picture.
    pub records: Vec<(Arc<str>, Record)>,
    /// How long the last draft took, and the last compile.
    pub frame_time: Option<Duration>,
    pub compile_time: Option<Duration>,
}

impl Shown {
    pub fn land(&self) -> Option<&Arc<Land>> {
        self.footing.as_ref()?.land()
    }
}

/// The last request, with the tasks that cancel its two phases.
struct ActiveRequest {
    subject: Subject,
    draft: Task,
    refine: Task,
}

pub struct PreviewProgress {
    pub activity: String,
    /// From 0 to 1.
    pub fraction: f32,
}

pub struct Preview {
    requests: Option<Sender<Request>>,
    reports: Receiver<(u64, Report)>,
    progress: Reporter,
    thread: Option<JoinHandle<()>>,
    /// The number of the last request.
    number: u64,
    asked: Option<ActiveRequest>,
    /// Reports from before this request belong to another project.
    first_number: u64,
    /// The last request that has had its draft, or failed.
    judged: u64,
    pub shown: Shown,
    /// Counts pictures, so that each is uploaded once.
    pub pictures: u64,
    /// What is being done, and how far along it is. `None` once the picture is final.
    pub busy: Option<PreviewProgress>,
    pub effort: Effort,
    lost: Option<EvalError>,
}

impl Preview {
    pub fn new(ctx: egui::Context, gpu: Gpu, products: Products) -> Self {
        let (requests, queue) = channel();
        let (sender, reports) = channel();
        let progress: Reporter = Arc::new(move |number, report| {
            // Progress comes often, and is not worth a frame of its own each time.
            let delay =
                if matches!(report, Report::Progress(..)) { Duration::from_millis(250) } else { Duration::ZERO };
            sender.send((number, report)).ok();
            ctx.request_repaint_after(delay);
        });
        let report = progress.clone();
        Self {
            requests: Some(requests),
            reports,
            progress,
            thread: Some(std::thread::spawn(move || Worker::new(gpu, products, queue, report).run())),
            number: 0,
            asked: None,
            first_number: 1,
            judged: 0,
            shown: Shown::default(),
            pictures: 0,
            busy: None,
            effort: Effort::default(),
            lost: None,
        }
    }

    /// Forgets the picture, for another project.
    pub fn clear(&mut self) {
        self.stop();
        self.shown = Shown::default();
        self.first_number = self.number + 1;
    }

    /// Gives up whatever is being drawn.
    pub fn stop(&mut self) {
        if let Some(active) = self.asked.take() {
            active.draft.cancel_at(Instant::now());
            active.refine.cancel_at(Instant::now());
        }
        self.busy = None;
        self.judged = self.number;
    }

    /// Whether the artist is still waiting for a first sight of the last change.
    pub fn is_drafting(&self) -> bool {
        self.judged < self.number
    }

    /// Why the GPU was lost, once.
    pub fn take_loss(&mut self) -> Option<EvalError> {
        self.lost.take()
    }

    /// Asks for a picture, unless it is the one already asked for.
    pub fn show(&mut self, subject: Subject) {
        let task = || {
            let progress = self.progress.clone();
            let number = self.number + 1;
            Task::reporting_to(move |doing, done| progress(number, Report::Progress(doing.into(), done)))
        };
        let mut draft = task();
        let refine = task();
        if let Some(ActiveRequest { subject: last, draft: last_draft, refine: last_refine }) = &self.asked {
            let same_scene = Arc::ptr_eq(&last.network, &subject.network) && last.look == subject.look;
            if same_scene
                && (last.camera, last.size, last.detail, last.time)
                    == (subject.camera, subject.size, subject.detail, subject.time)
            {
                return;
            }
            last_refine.cancel_at(Instant::now());
            if same_scene {
                draft = last_draft.clone();
            } else {
                last_draft.cancel_at(Instant::now() + DRAFT_GRACE);
            }
        }
        self.number += 1;
        self.busy = Some(PreviewProgress { activity: "Drawing".into(), fraction: 0.0 });
        self.asked = Some(ActiveRequest { subject: subject.clone(), draft: draft.clone(), refine: refine.clone() });
        let Subject { network, folder, look, camera, size, detail, time } = subject;
        let camera = camera.filter(|&camera| Some(camera) != self.shown.provisional);
        let afresh = self.number == self.first_number;
        if let Some(requests) = &self.requests {
            requests
                .send(Request {
                    number: self.number,
                    network,
                    folder,
                    look,
                    camera,
                    size,
                    detail,
                    time,
                    afresh,
                    draft,
                    refine,
                })
                .ok();
        }
    }

    /// Takes in what the worker has sent. A project without a camera is given the one that framed it.
    pub fn receive(&mut self, camera: &mut Option<Camera>) {
        for (number, report) in self.reports.try_iter().filter(|(number, _)| *number >= self.first_number) {
            let shown = &mut self.shown;
            match report {
                Report::Drawn(picture, footing, used) => {
                    let needs_camera = !camera.is_some_and(|own| own.is_sound()) || *camera == shown.provisional;
                    if let Some(active) = self.asked.as_mut().filter(|_| needs_camera && number == self.number) {
                        *camera = Some(used);
                        active.subject.camera = Some(used);
                        shown.provisional = (footing.outline().range[0] == footing.outline().range[1]).then_some(used);
                    }
                    shown.picture = Some(picture);
                    shown.footing = Some(footing);
                    self.pictures += 1;
                }
                Report::Verdict(failure) => {
                    shown.failure = failure;
                    self.judged = self.judged.max(number);
                }
                Report::Prepared { records, legend } => {
                    shown.records = records;
                    shown.legend = legend;
                }
                Report::Timed { frame, compile } => {
                    shown.frame_time = frame.or(shown.frame_time);
                    shown.compile_time = compile.or(shown.compile_time);
                }
                Report::Progress(activity, fraction) => {
                    self.busy = self.busy.take().map(|_| PreviewProgress { activity, fraction })
                }
                Report::Lost(reason) => self.lost = Some(reason),
                Report::Done(effort) if number == self.number => {
                    self.busy = None;
                    self.effort = effort;
                    self.judged = number;
                }
                Report::Done(_) => {}
            }
        }
    }
}

impl Drop for Preview {
    /// A driver may crash if the program ends while another thread is inside it.
    fn drop(&mut self) {
        self.stop();
        self.requests = None;
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}
