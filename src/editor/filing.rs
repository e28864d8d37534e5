//! Opening, saving and reloading, with a question wherever work could be lost.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui;

use super::commands::Command;
use super::disk::{Disk, Job, News};
use super::picker::{Dialog, Picker, Purpose};
use super::session::{OnDisk, Session};
use super::theme;
use super::watch::Watched;
use crate::compile::{FileUse, Network};
use crate::document::{Node, Value, World};
use crate::files;
use crate::library::Operation;
use crate::project::Project;
use crate::starter::{self, Fit};

/// What the rest of the editor must know of.
pub enum Outcome {
    Opened(Box<Project>),
    Quit,
    Notice(String),
}

enum Question {
    /// Whether to save before this command replaces the project.
    Unsaved(Command),
    /// Whether to save over changes that another program made.
    Overwrite,
    /// A failure, which stays until it has been read.
    Failed(String),
}

pub struct Filing {
    disk: Disk,
    picker: Picker,
    question: Option<Question>,
    /// The command that is waiting for a save to succeed.
    after_save: Option<Command>,
    /// What is being watched, and the network that it was worked out from.
    watched: (Watched, Option<Arc<Network>>),
    /// The folders of nodes from the command line, which every project in this window gets.
    libraries: Vec<PathBuf>,
    outcomes: Vec<Outcome>,
}

impl Filing {
    pub fn new(ctx: &egui::Context, dialog: Dialog, libraries: Vec<PathBuf>) -> Self {
        let (disk, picker) = (Disk::new(ctx.clone()), Picker::new(dialog));
        Self {
            disk,
            picker,
            question: None,
            after_save: None,
            watched: Default::default(),
            libraries,
            outcomes: Vec::new(),
        }
    }

    pub fn command(&mut self, ctx: &egui::Context, session: &Session, command: Command) {
        match (command, &session.project().path) {
            (Command::Save, Some(_)) if !matches!(session.on_disk, OnDisk::Same) => {
                self.question = Some(Question::Overwrite)
            }
            (Command::Save, Some(path)) => self.disk.ask(Job::Save(session.to_save().into(), path.clone())),
            (Command::Save | Command::SaveAs, _) => self.pick(ctx, session, Purpose::SaveAs),
            (Command::Export, _) => self.pick(ctx, session, Purpose::Export),
            _ if session.is_at_risk() => self.question = Some(Question::Unsaved(command)),
            _ => self.leave(ctx, session, command),
        }
    }

    pub fn pick(&mut self, ctx: &egui::Context, session: &Session, purpose: Purpose) {
        let folder = std::path::absolute(session.project().folder()).unwrap_or_default();
        let start = match purpose {
            Purpose::SaveAs => folder.join(session.name()).with_extension("ron"),
            Purpose::Export => folder.join(session.name()).with_extension("wgsl"),
            _ => folder.join(""),
        };
        self.picker.ask(ctx, purpose, start);
    }

    /// Shows any open question, and deals with whatever the disk has reported.
    pub fn ui(&mut self, ctx: &egui::Context, session: &mut Session) -> Vec<Outcome> {
        self.ask(ctx, session);
        match self.picker.ui(ctx) {
            Some((Purpose::Open | Purpose::Start, Some(path))) => {
                self.disk.ask(Job::Open(path, self.libraries.clone()))
            }
            Some((Purpose::SaveAs, Some(path))) => self.disk.ask(Job::Save(session.to_save().into(), path)),
            Some((Purpose::Export, Some(path))) => self.disk.ask(Job::Export(session.to_save().into(), path)),
            Some((Purpose::Import(node, input), Some(path))) => self.disk.ask(Job::Survey(path, node, input)),
            Some((Purpose::Texture(node, input) | Purpose::TextureFolder(node, input), Some(path))) => {
                let stored = Value::Text(files::reference(session.project().folder(), &path));
                session.edit(|document| document.graph.set_value(&node, &input, Some(stored)));
            }
            Some((_, None)) => self.after_save = None,
            None => {}
        }
        while let Some(news) = self.disk.news() {
            let notice = self.hear(ctx, session, news);
            self.outcomes.extend(notice.map(Outcome::Notice));
        }
        self.watch(session);
        std::mem::take(&mut self.outcomes)
    }

    /// Carries out a command that ends work on this project.
    fn leave(&mut self, ctx: &egui::Context, session: &Session, command: Command) {
        match command {
            Command::New => self.disk.ask(Job::Example(starter::BLANK, self.libraries.clone())),
            Command::Example(index) => self.disk.ask(Job::Example(index, self.libraries.clone())),
            Command::Open => self.pick(ctx, session, Purpose::Open),
            Command::FromElevation => self.pick(ctx, session, Purpose::Start),
            _ => self.outcomes.push(Outcome::Quit),
        }
    }

    /// Returns what the status line should say.
    fn hear(&mut self, ctx: &egui::Context, session: &mut Session, news: News) -> Option<String> {
        match news {
            News::Opened(project) => self.outcomes.push(Outcome::Opened(project)),
            News::Saved(project) => {
                let left_nodes_behind = project.libraries != session.project().libraries;
                session.saved_as(*project);
                self.after_save.take().into_iter().for_each(|command| self.command(ctx, session, command));
                let advice = if left_nodes_behind {
                    ". Copy the node-library folder beside it too, or its nodes will be missing next time"
                } else {
                    ""
                };
                return Some(format!("Saved {}{advice}", session.name()));
            }
            News::Exported(path) => return Some(format!("Exported {}", path.display())),
            News::Surveyed(path, node, input, fit) => {
                return import(session, &files::reference(session.project().folder(), &path), &node, &input, fit);
            }
            News::ProjectChanged(path, read) if Some(&path) == session.project().path.as_ref() => {
                return session.file_changed(*read).then(|| format!("Reloaded {}", session.name()));
            }
            News::LibraryChanged(watched, library) if watched.project == session.project().path => {
                session.set_library(library);
                return Some("Reloaded the node library".into());
            }
            News::ProjectChanged(..) | News::LibraryChanged(..) => {}
            News::ImportChanged => session.refresh(),
            News::Failed(message) => (self.question, self.after_save) = (Some(Question::Failed(message)), None),
        }
        ctx.request_repaint();
        None
    }

    fn watch(&mut self, session: &Session) {
        if self.watched.1.as_ref().is_some_and(|network| Arc::ptr_eq(network, session.network())) {
            return;
        }
        let project = session.project();
        let named = session.network().files().filter(|file| !file.stored.is_empty());
        // Any file beside that of a scanned set may belong to it.
        let import = |file: FileUse<'_>| match files::resolve(project.folder(), file.stored) {
            path if file.operation == Operation::Scan && path.extension().is_some() => files::folder_of(&path).into(),
            path => path,
        };
        let imports = named.map(import).collect();
        let watched = Watched { project: project.path.clone(), libraries: project.libraries.clone(), imports };
        if watched != self.watched.0 {
            self.disk.ask(Job::Watch(watched.clone()));
        }
        self.watched = (watched, Some(session.network().clone()));
    }

    fn ask(&mut self, ctx: &egui::Context, session: &Session) {
        let (title, text, answers) = match &self.question {
            None => return,
            Some(Question::Unsaved(_)) => (
                "Save your changes?",
                format!("{} has changes that are not saved.", session.name()),
                &["Save", "Don't save", "Cancel"][..],
            ),
            Some(Question::Overwrite) => (
                "Overwrite the file?",
                format!("Something else has changed {}. Saving here replaces those changes.", session.name()),
                &["Overwrite", "Save as…", "Cancel"][..],
            ),
            Some(Question::Failed(message)) => ("That did not work", theme::sentence(message), &["OK"][..]),
        };
        let modal = egui::Modal::new(egui::Id::new("question")).frame(theme::dialog_frame(ctx)).show(ctx, |ui| {
            ui.set_width(420.0);
            ui.heading(title);
            ui.label(text);
            ui.add_space(8.0);
            ui.horizontal(|ui| {
                answers
                    .iter()
                    .map(|&answer| ui.button(answer).clicked())
                    .collect::<Vec<_>>()
                    .iter()
                    .position(|&clicked| clicked)
            })
            .inner
        });
        let Some(answer) = modal.inner.or(modal.should_close().then_some(answers.len() - 1)) else { return };
        match (self.question.take(), answer) {
            (Some(Question::Unsaved(command)), 0) => {
                self.after_save = Some(command);
                self.command(ctx, session, Command::Save);
            }
            (Some(Question::Unsaved(command)), 1) => self.leave(ctx, session, command),
            (Some(Question::Overwrite), 0) => session
                .project()
                .path
                .iter()
                .for_each(|path| self.disk.ask(Job::Save(session.to_save().into(), path.clone()))),
            (Some(Question::Overwrite), 1) => self.pick(ctx, session, Purpose::SaveAs),
            _ => self.after_save = None,
        }
    }
}

/// Points a node at a file. A heightmap that spans the world also brings its true size and a likely scale.
fn import(session: &mut Session, reference: &str, node: &str, input: &str, fit: Option<Fit>) -> Option<String> {
    let spans_world = |node: &Node| node.kind == "import/heightmap" && !node.values.contains_key("size");
    let fit = fit.filter(|_| session.document().graph.get(node).is_some_and(spans_world));
    let world = fit.filter(|fit| !fit.size_guessed && fit.world != session.document().world).map(|fit| fit.world);
    session.edit(|document| {
        document.graph.set_value(node, input, Some(Value::Text(reference.into())));
        document.world = world.unwrap_or(document.world);
        if let Some(fit) = fit {
            document.graph.set_value(node, "range", fit.top_over(document.world).map(|top| Value::tuple([0.0, top])));
        }
    });
    world.map(|World { size: [width, length] }| {
        session.camera = None;
        format!("The world is now {width} by {length} m, the size of the file")
    })
}

/// A bar across the window while the file and the editor disagree.
pub fn banner(ui: &mut egui::Ui, session: &mut Session) {
    let (color, text) = match &session.on_disk {
        OnDisk::Same => return,
        OnDisk::Changed(_) => {
            (theme::WARNING, format!("{} has changed on disk, and you have unsaved edits.", session.name()))
        }
        OnDisk::Unreadable(error) => {
            (theme::ERROR, format!("The file cannot be reloaded, so this is its last good version. {error}"))
        }
    };
    let frame = egui::Frame::new().fill(theme::PANEL.lerp_to_gamma(color, 0.16)).inner_margin(egui::vec2(10.0, 6.0));
    egui::Panel::top("banner").frame(frame).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.colored_label(color, text);
            if matches!(session.on_disk, OnDisk::Changed(_)) {
                let answers = [("Keep my edits", false), ("Load the file", true)]
                    .map(|(label, take)| ui.button(label).clicked().then_some(take));
                answers.into_iter().flatten().for_each(|take| session.settle_with_file(take));
            }
        });
    });
}
