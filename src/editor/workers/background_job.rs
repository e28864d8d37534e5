//! Runs one long job on a thread of its own, with progress reports and cancellation. The UI thread polls it.

use std::sync::mpsc::{Receiver, channel};
use std::time::Instant;

use eframe::egui;

use super::panic_guard::catch_gpu_panic;
use crate::project::Error;
use crate::task::Task;

enum JobEvent<T> {
    Progress(String, f32),
    Ended(Result<T, Error>),
}

pub struct BackgroundJob<T> {
    task: Task,
    events: Receiver<JobEvent<T>>,
    pub activity: String,
    pub fraction: f32,
    pub is_cancelled: bool,
}

impl<T: Send + 'static> BackgroundJob<T> {
    pub fn start(ctx: &egui::Context, work: impl FnOnce(Task) -> Result<T, Error> + Send + 'static) -> Self {
        let (sender, events) = channel();
        let ctx = ctx.clone();
        let send = move |event| {
            sender.send(event).ok();
            ctx.request_repaint();
        };
        let report = send.clone();
        let task = Task::reporting_to(move |activity, fraction| report(JobEvent::Progress(activity.into(), fraction)));
        let own = task.clone();
        std::thread::spawn(move || {
            let outcome = catch_gpu_panic(|| Ok(work(own))).unwrap_or_else(|error| Err(error.into()));
            send(JobEvent::Ended(outcome));
        });
        Self { task, events, activity: "Starting".into(), fraction: 0.0, is_cancelled: false }
    }

    pub fn cancel(&mut self) {
        self.task.cancel_at(Instant::now());
        self.is_cancelled = true;
    }

    pub fn warnings(&self) -> Vec<String> {
        self.task.warnings()
    }

    /// Updates the progress. Returns the result once, when the job has ended.
    pub fn receive(&mut self) -> Option<Result<T, Error>> {
        self.events.try_iter().find_map(|event| match event {
            JobEvent::Progress(activity, fraction) => {
                self.activity = activity;
                self.fraction = fraction;
                None
            }
            JobEvent::Ended(outcome) => Some(outcome),
        })
    }
}
