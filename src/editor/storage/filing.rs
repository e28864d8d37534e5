//! Opening, saving and reloading, with a question wherever work could be lost.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui;

use super::disk::{Disk, DiskError, Job, News};
use super::home::Home;
use super::picker::{Dialog, Paper, Picker, Purpose};
use super::watch::Watched;
use crate::compile::{FileUse, Network};
use crate::document::{Node, Value, World};
use crate::editor::commands::{Command, File, Graph};
use crate::editor::desk::Desk;
use crate::editor::edits::{clipboard, plain_name};
use crate::editor::session::{OnDisk, Session};
use crate::editor::theme;
use crate::files::{self, FileError};
use crate::library::{Operation, Role};
use crate::project::{Error, Project};
use crate::render::Picture;
use crate::starter::Fit;
use crate::text::sentence;

/// What the rest of the editor must know of.
pub enum Outcome {
    Opened(Box<Project>),
    Screenshot(PathBuf),
    Study(Paper, PathBuf),
    Quit,
}

enum Question {
    /// Whether to save before this command replaces the project.
    Unsaved(File),
    /// Whether to save over changes that another program made.
    Overwrite,
    /// What to do with an elevation file that was dropped, and may be a texture instead.
    Dropped { path: PathBuf, is_texture: bool },
    /// A failure, which stays until it has been read.
    Failed(DiskError),
}

pub struct Filing {
    disk: Disk,
    picker: Picker,
    home: Home,
    /// The last is asked first.
    questions: Vec<Question>,
    /// The command that is waiting for a save to succeed.
    after_save: Option<File>,
    watched: Watched,
    /// The network whose files `watched` lists.
    watched_network: Option<Arc<Network>>,
    /// The folders of nodes from the command line, which every project in this window gets.
    libraries: Vec<PathBuf>,
    outcomes: Vec<Outcome>,
}

impl Filing {
    pub fn new(ctx: &egui::Context, dialog: Dialog, home: Home, libraries: Vec<PathBuf>) -> Self {
        let disk = Disk::new(ctx.clone());
        let picker = Picker::new(dialog);
        disk.ask(Job::ReadShelf(home.clone()));
        Self {
            disk,
            picker,
            home,
            questions: Vec::new(),
            after_save: None,
            watched: Watched::default(),
            watched_network: None,
            libraries,
            outcomes: Vec::new(),
        }
    }

    pub fn command(&mut self, ctx: &egui::Context, desk: &mut Desk, command: File) {
        let session = &mut desk.session;
        match (command, session.project().path.clone()) {
            (File::Save, Some(_)) if !matches!(session.on_disk, OnDisk::Same) => {
                self.questions.push(Question::Overwrite)
            }
            (File::Save, Some(path)) => self.disk.ask(Job::Save(session.to_save().into(), path)),
            (File::Save | File::SaveAs, _) => self.pick(ctx, session, Purpose::SaveAs),
            (File::Pick(purpose), _) => self.pick(ctx, session, purpose),
            (File::Use(purpose, path), _) => self.picked(session, purpose, path),
            (File::Shelve(group), _) => {
                let home = self.home.clone();
                let text = clipboard::copy_group(session, &group);
                self.write(move || {
                    Ok(format!(
                        "Saved to your library as {}",
                        home.shelve(&plain_name(&group, "group"), &text)?.display()
                    ))
                });
                self.disk.ask(Job::ReadShelf(self.home.clone()));
            }
            (command, _) if session.is_at_risk() => self.questions.push(Question::Unsaved(command)),
            (command, _) => self.leave(ctx, session, command),
        }
    }

    pub fn save_picture(&self, project: Project, Picture { size, pixels }: Picture, path: PathBuf) {
        self.write(move || {
            project.inputs().check(&path)?;
            Ok(crate::raster::write_png(&path, size, &pixels).map(|()| format!("Saved {}", path.display()))?)
        });
    }

    /// Whether a path is being asked for.
    pub fn is_picking(&self) -> bool {
        self.picker.is_asking()
    }

    /// Writes one of the editor's own files. A failure is worth a line, and no question.
    pub fn keep<T: Send + 'static>(&self, keep: fn(&Home, T) -> Result<(), FileError>, what: T) {
        let home = self.home.clone();
        self.disk
            .ask(Job::Write(Box::new(move || Ok(keep(&home, what).err().map(|error| sentence(&error.to_string()))))));
    }

    fn write(&self, write: impl FnOnce() -> Result<String, Error> + Send + 'static) {
        self.disk.ask(Job::Write(Box::new(|| write().map(Some))));
    }

    fn pick(&mut self, ctx: &egui::Context, session: &Session, purpose: Purpose) {
        let folder = std::path::absolute(session.project().folder()).unwrap_or_default();
        let start = purpose
            .writes()
            .map_or_else(|| folder.join(""), |extension| folder.join(session.name()).with_extension(extension));
        self.picker.ask(ctx, purpose, start);
    }

    /// Shows any open question, and deals with whatever the disk has reported.
    pub fn ui(&mut self, ctx: &egui::Context, desk: &mut Desk) -> Vec<Outcome> {
        // Several files of one set of textures may be dropped together, and any one stands for all.
        if let Some(path) = ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
            self.disk.ask(Job::Identify(path));
        }
        self.ask(ctx, desk);
        match self.picker.ui(ctx) {
            Some((purpose, Some(path))) => self.picked(&mut desk.session, purpose, path),
            Some((_, None)) => self.after_save = None,
            None => {}
        }
        while let Some(news) = self.disk.news() {
            self.hear(ctx, desk, news);
            ctx.request_repaint();
        }
        self.watch(&desk.session);
        std::mem::take(&mut self.outcomes)
    }

    fn picked(&mut self, session: &mut Session, purpose: Purpose, path: PathBuf) {
        match purpose {
            Purpose::Open | Purpose::Start => self.disk.ask(Job::Open(path, self.libraries.clone())),
            Purpose::SaveAs => self.disk.ask(Job::Save(session.to_save().into(), path)),
            Purpose::ExportFolder => {
                let stored = files::reference(session.project().folder(), &path);
                session.edit(|document| {
                    document.export.folder = Some(if stored.is_empty() { ".".into() } else { stored })
                });
            }
            Purpose::Screenshot => self.outcomes.push(Outcome::Screenshot(path)),
            Purpose::Study(paper) => self.outcomes.push(Outcome::Study(paper, path)),
            Purpose::Import(node, input) => self.disk.ask(Job::Survey { path, node, input }),
            Purpose::Texture(node, input) | Purpose::TextureFolder(node, input) => {
                let stored = Value::Text(files::reference(session.project().folder(), &path));
                session.edit_graph(|graph| graph.set_value(&node, &input, Some(stored)));
            }
        }
    }

    /// Carries out a command that ends work on this project.
    fn leave(&mut self, ctx: &egui::Context, session: &Session, command: File) {
        match command {
            File::New => self.disk.ask(Job::Example(None, self.libraries.clone())),
            File::Example(index) => self.disk.ask(Job::Example(Some(index), self.libraries.clone())),
            File::OpenPath(path) => self.disk.ask(Job::Open(path, self.libraries.clone())),
            File::Open => self.pick(ctx, session, Purpose::Open),
            File::FromElevation => self.pick(ctx, session, Purpose::Start),
            _ => self.outcomes.push(Outcome::Quit),
        }
    }

    fn hear(&mut self, ctx: &egui::Context, desk: &mut Desk, news: News) {
        let session = &mut desk.session;
        match news {
            News::Opened(project) => self.outcomes.push(Outcome::Opened(project)),
            News::Saved(project, remark) => {
                if let Some(path) = &project.path {
                    desk.preferences.note_recent(path);
                }
                session.saved_as(*project);
                if let Some(command) = self.after_save.take() {
                    self.command(ctx, desk, command);
                }
                desk.tell(format!("Saved {}{remark}", desk.session.name()));
            }
            News::Written(text) => desk.tell(text),
            News::Shelf(shelf, faults) => {
                desk.shelf = shelf;
                if let Some(fault) = faults.first() {
                    desk.show_error(format!("A file in your library is left out. {fault}"));
                }
            }
            News::Identified { path, is_elevation: true, is_texture } => {
                self.questions.push(Question::Dropped { path, is_texture })
            }
            News::Identified { path, is_texture: true, .. } => {
                desk.commands.push(Command::Graph(Graph::AddFile(Role::TextureSet, path)))
            }
            News::Identified { path, .. } => self.command(ctx, desk, File::OpenPath(path)),
            News::Surveyed { path, node, input, fit } => {
                let message = import(session, &files::reference(session.project().folder(), &path), &node, &input, fit);
                if let Some(text) = message {
                    desk.tell(text);
                }
            }
            News::ProjectChanged(path, read) if Some(&path) == session.project().path.as_ref() => {
                if session.file_changed(*read) {
                    desk.tell(format!("Reloaded {}", desk.session.name()));
                }
            }
            News::LibraryChanged(watched, library) if watched.project == session.project().path => {
                session.set_library(library);
                desk.tell("Reloaded the node library");
            }
            News::ProjectChanged(..) | News::LibraryChanged(..) => {}
            News::ImportChanged => session.refresh(),
            News::Failed(error) => {
                tracing::info!("failed: {error}");
                self.questions.push(Question::Failed(error));
                self.after_save = None;
            }
        }
    }

    fn watch(&mut self, session: &Session) {
        if self.watched_network.as_ref().is_some_and(|network| Arc::ptr_eq(network, session.network())) {
            return;
        }
        let project = session.project();
        let named = session.network().files().filter(|file| !file.stored.is_empty());
        // Any file beside that of a scanned set may belong to it.
        let import = |file: FileUse<'_>| match files::resolve(project.folder(), file.stored) {
            path if file.operation == Operation::Scan && path.extension().is_some() => files::folder_of(&path).into(),
            path => path,
        };
        let (scans, rasters): (Vec<_>, Vec<_>) = named.partition(|file| file.operation == Operation::Scan);
        let watched = Watched {
            project: project.path.clone(),
            libraries: project.libraries.clone(),
            rasters: rasters.into_iter().map(import).collect(),
            scans: scans.into_iter().map(import).collect(),
        };
        if watched != self.watched {
            self.disk.ask(Job::Watch(watched.clone()));
        }
        self.watched = watched;
        self.watched_network = Some(session.network().clone());
    }

    fn ask(&mut self, ctx: &egui::Context, desk: &mut Desk) {
        let name = desk.session.name();
        let answer = match self.questions.last() {
            None => return,
            Some(Question::Unsaved(_)) => theme::question(
                ctx,
                "Save your changes?",
                &format!("{name} has changes that are not saved."),
                &["Save", "Don't save", "Cancel"],
            ),
            Some(Question::Overwrite) => {
                let text = format!("Something else has changed {name}. Saving here replaces those changes.");
                theme::question(ctx, "Overwrite the file?", &text, &["Overwrite", "Save as…", "Cancel"])
            }
            Some(Question::Dropped { path, is_texture }) => {
                let mut answers = vec!["Start a project on it", "Add it as a height", "Cancel"];
                if *is_texture {
                    answers.insert(2, "Add it as a texture");
                }
                theme::question(ctx, "What is it for?", &path.to_string_lossy(), &answers)
            }
            Some(Question::Failed(error)) => {
                theme::question(ctx, "That did not work", &sentence(&error.to_string()), &["OK"])
            }
        };
        let Some(answer) = answer else { return };
        match (self.questions.pop(), answer, desk.session.project().path.clone()) {
            (Some(Question::Unsaved(command)), 0, _) => {
                self.after_save = Some(command);
                self.command(ctx, desk, File::Save);
            }
            (Some(Question::Unsaved(command)), 1, _) => self.leave(ctx, &desk.session, command),
            (Some(Question::Overwrite), 0, Some(path)) => self.disk.ask(Job::Save(desk.session.to_save().into(), path)),
            (Some(Question::Overwrite), 1, _) => self.pick(ctx, &desk.session, Purpose::SaveAs),
            (Some(Question::Dropped { path, .. }), 0, _) => self.command(ctx, desk, File::OpenPath(path)),
            (Some(Question::Dropped { path, .. }), 1, _) => {
                desk.commands.push(Command::Graph(Graph::AddFile(Role::Heightmap, path)))
            }
            (Some(Question::Dropped { path, is_texture: true }), 2, _) => {
                desk.commands.push(Command::Graph(Graph::AddFile(Role::TextureSet, path)))
            }
            _ => self.after_save = None,
        }
    }
}

/// Points a node at a file. A heightmap that spans the world also brings its true size and a likely scale.
fn import(session: &mut Session, reference: &str, node: &str, input: &str, fit: Option<Fit>) -> Option<String> {
    let sheet = session.sheet().clone();
    let spans_world =
        |node: &Node| Role::of_kind(&node.kind) == Some(Role::Heightmap) && !node.values.contains_key("size");
    let fit = fit.filter(|_| sheet.graph.get(node).is_some_and(spans_world));
    let present = session.document().world;
    let world = fit.filter(|fit| !fit.size_guessed && fit.world.size != present.size);
    let world = world.map(|fit| World { size: fit.world.size, ..present });
    session.edit(|document| {
        document.world = world.unwrap_or(document.world);
        let top = fit.map(|fit| fit.top_over(document.world));
        sheet.edit(document, |graph| {
            graph.set_value(node, input, Some(Value::Text(reference.into())));
            if let Some(top) = top {
                graph.set_value(node, "range", top.map(|top| Value::tuple([0.0, top])));
            }
        });
    });
    world.map(|World { size: [width, length], .. }| {
        session.camera = None;
        format!("The world is now {width} by {length} m, the size of the file")
    })
}
