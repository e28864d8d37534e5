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
use crate::eval::{Effort, Products, Record};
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

pub struct Preview {
    requests: Option<Sender<Request>>,
    reports: Receiver<(u64, Report)>,
    progress: Reporter,
    thread: Option<JoinHandle<()>>,
    /// The last request's number, subject and tasks.
    number: u64,
    asked: Option<(Subject, Task, Task)>,
    /// Reports from before this request belong to another project.
    first_number: u64,
    /// The last request that has had its draft, or failed.
    judged: u64,
    pub shown: Shown,
    /// Counts pictures, so that each is uploaded once.
    pub pictures: u64,
    /// What is being done, and how far along it is. `None` once the picture is final.
    pub busy: Option<(String, f32)>,
    pub effort: Effort,
    lost: Option<String>,
}

impl Preview {
    pub fn new(ctx: egui::Context, gpu: Gpu, products: Products) -> Self {
        let ((requests, queue), (sender, reports)) = (channel(), channel());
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
        (self.shown, self.first_number) = (Shown::default(), self.number + 1);
    }

    /// Gives up whatever is being drawn.
    pub fn stop(&mut self) {
        for task in self.asked.take().into_iter().flat_map(|(_, draft, refine)| [draft, refine]) {
            task.cancel_at(Instant::now());
        }
        (self.busy, self.judged) = (None, self.number);
    }

    /// Whether the artist is still waiting for a first sight of the last change.
    pub fn is_drafting(&self) -> bool {
        self.judged < self.number
    }

    /// Why the GPU was lost, once.
    pub fn take_loss(&mut self) -> Option<String> {
        self.lost.take()
    }

    /// Asks for a picture, unless it is the one already asked for.
    pub fn show(&mut self, subject: Subject) {
        let task = || {
            let (progress, number) = (self.progress.clone(), self.number + 1);
            Task::reporting_to(move |doing, done| progress(number, Report::Progress(doing.into(), done)))
        };
        let (mut draft, refine) = (task(), task());
        if let Some((last, last_draft, last_refine)) = &self.asked {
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
        self.busy = Some(("Drawing".into(), 0.0));
        self.asked = Some((subject.clone(), draft.clone(), refine.clone()));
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
                    if let Some((asked, ..)) = self.asked.as_mut().filter(|_| needs_camera && number == self.number) {
                        (*camera, asked.camera) = (Some(used), Some(used));
                        shown.provisional = (footing.outline().range[0] == footing.outline().range[1]).then_some(used);
                    }
                    (shown.picture, shown.footing, self.pictures) = (Some(picture), Some(footing), self.pictures + 1);
                }
                Report::Verdict(failure) => (shown.failure, self.judged) = (failure, self.judged.max(number)),
                Report::Prepared(records, legend) => (shown.records, shown.legend) = (records, legend),
                Report::Timed { frame, compile } => {
                    (shown.frame_time, shown.compile_time) =
                        (frame.or(shown.frame_time), compile.or(shown.compile_time));
                }
                Report::Progress(doing, done) => self.busy = self.busy.take().map(|_| (doing, done)),
                Report::Lost(reason) => self.lost = Some(reason),
                Report::Done(effort) if number == self.number => {
                    (self.busy, self.effort, self.judged) = (None, effort, number)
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
        self.thread.take().map(JoinHandle::join);
    }
}
