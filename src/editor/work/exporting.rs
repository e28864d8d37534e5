//! An export that is under way, on a thread of its own.

use std::sync::mpsc::{Receiver, channel};
use std::time::Instant;

use eframe::egui;

use super::guarded;
use crate::engine::Engine;
use crate::export::Report;
use crate::gpu::Products;
use crate::project::{Error, Project};
use crate::task::Task;

enum News {
    Progress(String, f32),
    Ended(Result<Report, String>),
}

pub struct Exporting {
    task: Task,
    news: Receiver<News>,
    pub doing: String,
    pub done: f32,
    pub is_cancelled: bool,
}

impl Exporting {
    /// All that the project's settings ask for. `bakes` is whether that includes maps or a mesh.
    pub fn start(ctx: &egui::Context, project: Project, products: Products, bakes: bool) -> Self {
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
            let outcome =
                guarded(|| Ok(export(&project, products, own, bakes))).unwrap_or_else(|error| Err(error.into()));
            send(News::Ended(outcome.map_err(|error| error.to_string())));
        });
        Self { task, news, doing: "Starting".into(), done: 0.0, is_cancelled: false }
    }

    pub fn cancel(&mut self) {
        self.task.cancel_at(Instant::now());
        self.is_cancelled = true;
    }

    /// Gives the outcome, once.
    pub fn receive(&mut self) -> Option<Result<Report, String>> {
        self.news.try_iter().find_map(|news| match news {
            News::Progress(doing, done) => {
                (self.doing, self.done) = (doing, done);
                None
            }
            News::Ended(outcome) => Some(outcome),
        })
    }
}

fn export(project: &Project, products: Products, task: Task, bakes: bool) -> Result<Report, Error> {
    if let Some(problem) = project.duplicates().first() {
        return Err(Error::refused(problem.to_string()));
    }
    let (mut engine, settings, folder) =
        (Engine::sharing(products, task)?, &project.document.export, project.export_folder());
    let mut report = Report { folder: folder.clone(), ..Report::default() };
    if bakes {
        report = engine.bake_maps(project, settings, None, &folder)?;
    }
    if let Some(language) = settings.shader {
        let Report { files, warnings, .. } = engine.export_shader(project, language, &folder)?;
        // The two share a manifest.
        report.files += files - usize::from(bakes);
        report.warnings.extend(warnings);
    }
    Ok(report)
}
