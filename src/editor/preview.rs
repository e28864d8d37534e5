//! The thread that draws the viewport's picture: a quick draft first, then refined until it is final.
//!
//! It has a GPU device of its own, so that a long compile or a lost device there cannot stall the
//! window. The newest request wins, and a graph that fails leaves the last good one on show.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use eframe::egui;

use crate::compile::{Network, Problem};
use crate::document::Camera;
use crate::gpu::{Effort, EvalError, Gpu, Key};
use crate::raster::Remark;
use crate::render::{Land, Picture, Quality, Renderer, Scene};
use crate::task::Task;

/// What a draft should take. Its resolution adapts to this.
const DRAFT_TIME: Duration = Duration::from_millis(60);
/// A draft that has been overtaken may still finish within this, or a drag would show nothing at all.
const DRAFT_GRACE: Duration = Duration::from_millis(500);
/// Refining waits this long for the next movement.
const PAUSE: Duration = Duration::from_millis(120);

#[derive(Clone)]
pub struct Subject {
    pub network: Arc<Network>,
    pub folder: PathBuf,
    pub camera: Option<Camera>,
    pub size: [u32; 2],
}

struct Request {
    number: u64,
    subject: Subject,
    /// It is another project, so the last one's terrain must not stand in for it.
    afresh: bool,
    draft: Task,
    refine: Task,
}

enum Report {
    Drawn(Picture, Arc<Land>, Camera),
    Verdict(Option<Failure>),
    Remarks(Vec<(Arc<str>, Remark)>),
    Progress(String, f32),
    Done(Effort),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    pub message: String,
    /// A problem that the checker could not have found.
    pub problem: Option<Problem>,
}

/// The UI thread's side.
pub struct Preview {
    requests: Option<Sender<Request>>,
    reports: Receiver<(u64, Report)>,
    progress: Arc<dyn Fn(u64, Report) + Send + Sync>,
    thread: Option<JoinHandle<()>>,
    /// The last request's number, subject and tasks.
    number: u64,
    asked: Option<(Subject, Task, Task)>,
    /// Reports from before this request belong to another project.
    first_number: u64,
    pub picture: Option<Picture>,
    /// Counts pictures, so that each is uploaded once.
    pub pictures: u64,
    pub land: Option<Arc<Land>>,
    pub failure: Option<Failure>,
    /// What there is to say of the files in the picture, by node.
    pub remarks: Vec<(Arc<str>, Remark)>,
    /// What is being done, and how far along it is. `None` once the picture is final.
    pub busy: Option<(String, f32)>,
    pub effort: Effort,
}

impl Preview {
    pub fn new(ctx: egui::Context, gpu: Gpu) -> Self {
        let ((requests, queue), (sender, reports)) = (channel(), channel());
        let report = Arc::new(move |number, report| {
            // Progress comes often, and is not worth a frame of its own each time.
            let delay =
                if matches!(report, Report::Progress(..)) { Duration::from_millis(250) } else { Duration::ZERO };
            sender.send((number, report)).ok();
            ctx.request_repaint_after(delay);
        });
        let progress = report.clone();
        let thread = std::thread::spawn(move || {
            let worker = Worker {
                renderer: Renderer::new(gpu),
                good: None,
                finished: None,
                draft_pixels: 40_000.0,
                queue,
                next: None,
                report,
            };
            worker.run();
        });
        let (requests, thread, effort) = (Some(requests), Some(thread), Effort::default());
        Self {
            requests,
            reports,
            progress,
            thread,
            number: 0,
            asked: None,
            first_number: 1,
            picture: None,
            pictures: 0,
            land: None,
            failure: None,
            remarks: Vec::new(),
            busy: None,
            effort,
        }
    }

    /// Forgets the picture, for another project.
    pub fn clear(&mut self) {
        self.cancel();
        (self.picture, self.land, self.failure, self.first_number) = (None, None, None, self.number + 1);
    }

    /// Asks for a picture, unless it is the one already asked for.
    pub fn show(&mut self, subject: Subject) {
        let task = || {
            let (progress, number) = (self.progress.clone(), self.number + 1);
            Task::reporting_to(move |doing, done| progress(number, Report::Progress(doing.into(), done)))
        };
        let (mut draft, refine) = (task(), task());
        if let Some((last, last_draft, last_refine)) = &self.asked {
            let same_graph = Arc::ptr_eq(&last.network, &subject.network);
            if same_graph && (last.camera, last.size) == (subject.camera, subject.size) {
                return;
            }
            last_refine.cancel_at(Instant::now());
            if same_graph {
                draft = last_draft.clone();
            } else {
                last_draft.cancel_at(Instant::now() + DRAFT_GRACE);
            }
        }
        self.number += 1;
        self.busy = Some(("Drawing".into(), 0.0));
        self.asked = Some((subject.clone(), draft.clone(), refine.clone()));
        let request = Request { number: self.number, subject, afresh: self.number == self.first_number, draft, refine };
        if let Some(requests) = &self.requests {
            requests.send(request).ok();
        }
    }

    /// Takes in what the worker has sent. A project without a camera is given the one that framed it.
    pub fn receive(&mut self, camera: &mut Option<Camera>) {
        for (number, report) in self.reports.try_iter().filter(|(number, _)| *number >= self.first_number) {
            match report {
                Report::Drawn(picture, land, used) => {
                    (self.picture, self.land, self.pictures) = (Some(picture), Some(land), self.pictures + 1);
                    if let Some((asked, ..)) = self
                        .asked
                        .as_mut()
                        .filter(|_| number == self.number && !camera.is_some_and(|own| own.is_sound()))
                    {
                        (*camera, asked.camera) = (Some(used), Some(used));
                    }
                }
                Report::Verdict(failure) => self.failure = failure,
                Report::Remarks(remarks) => self.remarks = remarks,
                Report::Progress(doing, done) => self.busy = self.busy.take().map(|_| (doing, done)),
                Report::Done(effort) if number == self.number => (self.busy, self.effort) = (None, effort),
                Report::Done(_) => {}
            }
        }
    }

    fn cancel(&mut self) {
        for task in self.asked.take().into_iter().flat_map(|(_, draft, refine)| [draft, refine]) {
            task.cancel_at(Instant::now());
        }
    }
}

impl Drop for Preview {
    /// A driver may crash if the program ends while another thread is inside it.
    fn drop(&mut self) {
        self.cancel();
        self.requests = None;
        self.thread.take().map(JoinHandle::join);
    }
}

struct Worker {
    renderer: Renderer,
    /// The last scene that was drawn, and the network that it came from.
    good: Option<(Arc<Network>, Arc<Scene>)>,
    /// What the picture on show is of, if it is final.
    finished: Option<(Key, Camera, [u32; 2])>,
    draft_pixels: f32,
    queue: Receiver<Request>,
    /// A request that arrived while pausing.
    next: Option<Request>,
    report: Arc<dyn Fn(u64, Report) + Send + Sync>,
}

impl Worker {
    fn run(mut self) {
        while let Some(first) = self.next.take().or_else(|| self.queue.recv().ok()) {
            let request = self
                .queue
                .try_iter()
                .fold(first, |earlier, later| Request { afresh: earlier.afresh || later.afresh, ..later });
            if request.afresh {
                (self.good, self.finished) = (None, None);
            }
            match self.show_newest(&request) {
                Ok(()) | Err(EvalError::Cancelled(_)) => {}
                Err(error) => {
                    (self.report)(request.number, Report::Verdict(Some(failure(&error))));
                    if matches!(error, EvalError::Device(_))
                        && let Ok(gpu) = Gpu::new()
                    {
                        (self.renderer, self.good) = (Renderer::new(gpu), None);
                    }
                    // The camera can still move around what there was before.
                    self.good.clone().map(|(_, scene)| self.show(&request, &scene, || {}));
                }
            }
            (self.report)(request.number, Report::Done(self.renderer.evaluator.effort()));
        }
    }

    fn show_newest(&mut self, request: &Request) -> Result<(), EvalError> {
        let Subject { network, folder, .. } = &request.subject;
        let scene = match &self.good {
            Some((source, scene)) if Arc::ptr_eq(source, network) => scene.clone(),
            _ => self.renderer.scene(network, folder, &request.draft)?,
        };
        (self.report)(request.number, Report::Remarks(self.renderer.evaluator.remarks.clone()));
        let (report, mut works) = (self.report.clone(), false);
        let outcome = self.show(request, &scene, || {
            works = true;
            report(request.number, Report::Verdict(None));
        });
        if works {
            self.good = Some((network.clone(), scene));
        }
        outcome
    }

    /// Calls `drafted` once the scene is known to draw.
    fn show(&mut self, request: &Request, scene: &Arc<Scene>, drafted: impl FnOnce()) -> Result<(), EvalError> {
        let size = request.subject.size;
        let camera = self.renderer.camera(scene, request.subject.camera, &request.draft)?;
        let subject = Some((scene.key(), camera, size));
        if self.finished == subject {
            drafted();
            return Ok(());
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
        drafted();
        self.finished = None;
        // A compile says nothing about how long the next frame will take.
        if self.renderer.evaluator.effort() == effort {
            let room = DRAFT_TIME.div_duration_f32(began.elapsed()).clamp(0.5, 2.0);
            self.draft_pixels = ((size[0] * size[1]) as f32 * scale * scale * room).max(25_000.0);
        }

        self.next = self.queue.recv_timeout(PAUSE).ok();
        if self.next.is_none() {
            if !staged {
                self.draw(request, scene, camera, size, Quality::INTERIM, &request.refine)?;
            }
            self.draw(request, scene, camera, size, Quality::FINAL, &request.refine)?;
            self.finished = subject;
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

fn failure(error: &EvalError) -> Failure {
    let problem = match error {
        EvalError::Node(problem) => Some(Problem::clone(problem)),
        _ => None,
    };
    Failure { message: error.to_string(), problem }
}
