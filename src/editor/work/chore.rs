//! A long job that is under way on a thread of its own.

use std::sync::mpsc::{Receiver, channel};
use std::time::Instant;

use eframe::egui;

use super::panic_guard::guarded;
use crate::project::Error;
use crate::task::Task;

enum News<T> {
    Progress(String, f32),
    Ended(Result<T, Error>),
}

pub struct Chore<T> {
    task: Task,
    news: Receiver<News<T>>,
    pub doing: String,
    pub done: f32,
    pub is_cancelled: bool,
}

impl<T: Send + 'static> Chore<T> {
    pub fn start(ctx: &egui::Context, work: impl FnOnce(Task) -> Result<T, Error> + Send + 'static) -> Self {
        let (sender, news) = channel();
        let ctx = ctx.clone();
        let send = move |news| {
            sender.send(news).ok();
            ctx.request_repaint();
        };
        let report = send.clone();
        let task = Task::reporting_to(move |doing, done| report(News::Progress(doing.into(), done)));
        let own = task.clone();
        std::thread::spawn(move || {
            let outcome = guarded(|| Ok(work(own))).unwrap_or_else(|error| Err(error.into()));
            send(News::Ended(outcome));
        });
        Self { task, news, doing: "Starting".into(), done: 0.0, is_cancelled: false }
    }

    pub fn cancel(&mut self) {
        self.task.cancel_at(Instant::now());
        self.is_cancelled = true;
    }

    pub fn warnings(&self) -> Vec<String> {
        self.task.warnings()
    }

    /// Gives the outcome, once.
    pub fn receive(&mut self) -> Option<Result<T, Error>> {
        self.news.try_iter().find_map(|news| match news {
            News::Progress(doing, done) => {
                self.doing = doing;
                self.done = done;
                None
            }
            News::Ended(outcome) => Some(outcome),
        })
    }
}
