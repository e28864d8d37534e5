//! Carries out file commands on the UI thread: opening, saving, importing and reloading. It prompts wherever work could
//! be lost, and leaves all reading and writing to `disk_thread`.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui;

use super::disk_thread::{DiskError, DiskEvent, DiskRequest, DiskThread};
use super::watcher::WatchedPaths;
use crate::compile::{FileUse, Network};
use crate::document::{Node, Value, World};
use crate::editor::commands::{EditorCommand, FileCommand, GraphCommand};
use crate::editor::edits::{clipboard, to_identifier};
use crate::editor::file_picker::{FilePicker, PathPurpose, RealWorldFile, ShowFileDialog};
use crate::editor::session::{DiskStatus, Session};
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::user_data::UserData;
use crate::files::{self, FileError};
use crate::library::{RasterOperation, Role};
use crate::project::{Error, Project};
use crate::render::{LivePicture, SrgbImage};
use crate::starter::ElevationScale;
use crate::text::capitalize;

/// The result of a file command that the application must act on.
pub enum FileOutcome {
    Opened(Box<Project>),
    Screenshot(PathBuf),
    ReferenceImage(PathBuf),
    Look(PathBuf),
    RealWorldPath(RealWorldFile, PathBuf),
    Quit,
}

enum FilePrompt {
    /// Whether to save before this command replaces the project.
    Unsaved(FileCommand),
    /// Whether to save over changes that another program made.
    Overwrite,
    /// What to do with an elevation file that was dropped, and may be a texture instead.
    Dropped { path: PathBuf, is_texture: bool },
    /// A failure, which stays until it has been read.
    Failed(DiskError),
}

pub struct FileController {
    disk: DiskThread,
    picker: FilePicker,
    user_data: UserData,
    /// A stack: the last prompt is shown first.
    prompts: Vec<FilePrompt>,
    /// The command that is waiting for a save to succeed.
    after_save: Option<FileCommand>,
    watched: WatchedPaths,
    /// The network whose files `watched` lists.
    watched_network: Option<Arc<Network>>,
    /// The folders of nodes from the command line, which every project in this window gets.
    libraries: Vec<PathBuf>,
    outcomes: Vec<FileOutcome>,
}

impl FileController {
    pub fn new(ctx: &egui::Context, dialog: ShowFileDialog, user_data: UserData, libraries: Vec<PathBuf>) -> Self {
        let disk = DiskThread::new(ctx.clone());
        let picker = FilePicker::new(dialog);
        disk.send(DiskRequest::ReadUserLibrary(user_data.clone()));
        Self {
            disk,
            picker,
            user_data,
            prompts: Vec::new(),
            after_save: None,
            watched: WatchedPaths::default(),
            watched_network: None,
            libraries,
            outcomes: Vec::new(),
        }
    }

    pub fn command(&mut self, ctx: &egui::Context, state: &mut EditorState, command: FileCommand) {
        let session = &mut state.session;
        match (command, session.project().path.clone()) {
            (FileCommand::Save, Some(_)) if !matches!(session.disk_status, DiskStatus::Same) => {
                self.prompts.push(FilePrompt::Overwrite)
            }
            (FileCommand::Save, Some(path)) => self.disk.send(DiskRequest::Save(session.to_save().into(), path)),
            (FileCommand::Save | FileCommand::SaveAs, _) => self.pick(ctx, session, PathPurpose::SaveAs),
            (FileCommand::Pick(purpose), _) => self.pick(ctx, session, purpose),
            (FileCommand::UsePath(purpose, path), _) => self.use_path(session, purpose, path),
            (FileCommand::SaveToLibrary(group), _) => {
                let user_data = self.user_data.clone();
                let text = clipboard::copy_group(session, &group);
                self.write(move || {
                    Ok(format!(
                        "Saved to your library as {}",
                        user_data.save_to_library(&to_identifier(&group, "group"), &text)?.display()
                    ))
                });
                self.disk.send(DiskRequest::ReadUserLibrary(self.user_data.clone()));
            }
            (command, _) if session.is_at_risk() => self.prompts.push(FilePrompt::Unsaved(command)),
            (command, _) => self.leave_project(ctx, session, command),
        }
    }

    pub fn save_picture(&self, project: Project, picture: LivePicture, path: PathBuf) {
        self.write(move || {
            project.inputs().check(&path)?;
            let SrgbImage { size, pixels } = picture.to_image()?;
            Ok(crate::raster::write_png(&path, size, &pixels).map(|()| format!("Saved {}", path.display()))?)
        });
    }

    /// Whether a path is being asked for.
    pub fn is_picking(&self) -> bool {
        self.picker.is_asking()
    }

    /// Writes one of the editor's own files. A failure is shown in the status line, with no prompt.
    pub fn save_user_data<T: Send + 'static>(&self, keep: fn(&UserData, T) -> Result<(), FileError>, what: T) {
        let user_data = self.user_data.clone();
        self.disk.send(DiskRequest::Write(Box::new(move || {
            Ok(keep(&user_data, what).err().map(|error| capitalize(&error.to_string())))
        })));
    }

    fn write(&self, write: impl FnOnce() -> Result<String, Error> + Send + 'static) {
        self.disk.send(DiskRequest::Write(Box::new(|| write().map(Some))));
    }

    fn pick(&mut self, ctx: &egui::Context, session: &Session, purpose: PathPurpose) {
        let folder = std::path::absolute(session.project().folder()).unwrap_or_default();
        let start = purpose
            .save_extension()
            .map_or_else(|| folder.join(""), |extension| folder.join(session.name()).with_extension(extension));
        self.picker.ask(ctx, purpose, start);
    }

    /// Shows any open prompt, and handles the disk thread's events.
    pub fn ui(&mut self, ctx: &egui::Context, state: &mut EditorState) -> Vec<FileOutcome> {
        // Several files of one set of textures may be dropped together, and any one stands for all.
        if let Some(path) = ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
            self.disk.send(DiskRequest::Identify(path));
        }
        self.show_prompt(ctx, state);
        match self.picker.ui(ctx) {
            Some((purpose, Some(path))) => self.use_path(&mut state.session, purpose, path),
            Some((_, None)) => self.after_save = None,
            None => {}
        }
        while let Some(event) = self.disk.next_event() {
            self.handle_disk_event(ctx, state, event);
            ctx.request_repaint();
        }
        self.update_watches(&state.session);
        std::mem::take(&mut self.outcomes)
    }

    fn use_path(&mut self, session: &mut Session, purpose: PathPurpose, path: PathBuf) {
        match purpose {
            PathPurpose::Open | PathPurpose::NewFromElevation => {
                self.disk.send(DiskRequest::Open(path, self.libraries.clone()))
            }
            PathPurpose::SaveAs => self.disk.send(DiskRequest::Save(session.to_save().into(), path)),
            PathPurpose::ExportFolder => {
                let stored = files::stored_reference(session.project().folder(), &path);
                session.edit(|document| {
                    document.export.folder = Some(if stored.is_empty() { ".".into() } else { stored })
                });
            }
            PathPurpose::ReferenceImage => self.outcomes.push(FileOutcome::ReferenceImage(path)),
            PathPurpose::Look => self.outcomes.push(FileOutcome::Look(path)),
            PathPurpose::Screenshot => self.outcomes.push(FileOutcome::Screenshot(path)),
            PathPurpose::RealWorld(file_kind) => self.outcomes.push(FileOutcome::RealWorldPath(file_kind, path)),
            PathPurpose::Import(node, input) => self.disk.send(DiskRequest::InspectElevation { path, node, input }),
            PathPurpose::RampPhoto(node, input) => self.disk.send(DiskRequest::ReadRamp { path, node, input }),
            PathPurpose::Texture(node, input) | PathPurpose::TextureFolder(node, input) => {
                let stored = Value::Text(files::stored_reference(session.project().folder(), &path));
                session.edit_graph(|graph| graph.set_value(&node, &input, Some(stored)));
            }
        }
    }

    /// Carries out a command that ends work on this project.
    fn leave_project(&mut self, ctx: &egui::Context, session: &Session, command: FileCommand) {
        match command {
            FileCommand::New => self.disk.send(DiskRequest::Example(None, self.libraries.clone())),
            FileCommand::Example(index) => self.disk.send(DiskRequest::Example(Some(index), self.libraries.clone())),
            FileCommand::OpenPath(path) => self.disk.send(DiskRequest::Open(path, self.libraries.clone())),
            FileCommand::Open => self.pick(ctx, session, PathPurpose::Open),
            FileCommand::FromElevation => self.pick(ctx, session, PathPurpose::NewFromElevation),
            _ => self.outcomes.push(FileOutcome::Quit),
        }
    }

    fn handle_disk_event(&mut self, ctx: &egui::Context, state: &mut EditorState, event: DiskEvent) {
        let session = &mut state.session;
        match event {
            DiskEvent::Opened(project) => self.outcomes.push(FileOutcome::Opened(project)),
            DiskEvent::Saved(project, remark) => {
                if let Some(path) = &project.path {
                    state.preferences.add_recent(path);
                }
                session.mark_saved(*project);
                if let Some(command) = self.after_save.take() {
                    self.command(ctx, state, command);
                }
                state.show_message(format!("Saved {}{remark}", state.session.name()));
            }
            DiskEvent::Written(text) => state.show_message(text),
            DiskEvent::UserLibrary(library, faults) => {
                state.user_library = library;
                if let Some(fault) = faults.first() {
                    state.show_error(format!("A file in your library is left out. {fault}"));
                }
            }
            DiskEvent::Identified { path, is_elevation: true, is_texture } => {
                self.prompts.push(FilePrompt::Dropped { path, is_texture })
            }
            DiskEvent::Identified { path, is_texture: true, .. } => {
                state.commands.push(EditorCommand::Graph(GraphCommand::AddFile(Role::TextureSet, path)))
            }
            DiskEvent::Identified { path, .. } => self.command(ctx, state, FileCommand::OpenPath(path)),
            DiskEvent::ElevationInspected { path, node, input, fit } => {
                let message =
                    import(session, &files::stored_reference(session.project().folder(), &path), &node, &input, fit);
                if let Some(text) = message {
                    state.show_message(text);
                }
            }
            DiskEvent::RampRead { stops, node, input } => {
                session.edit_graph(|graph| graph.set_value(&node, &input, Some(Value::ramp(&stops))));
            }
            DiskEvent::ProjectChanged(path, read) if Some(&path) == session.project().path.as_ref() => {
                if session.file_changed(*read) {
                    state.show_message(format!("Reloaded {}", state.session.name()));
                }
            }
            DiskEvent::LibraryChanged(watched, library) if watched.project == session.project().path => {
                session.set_library(library);
                state.show_message("Reloaded the node library");
            }
            DiskEvent::ProjectChanged(..) | DiskEvent::LibraryChanged(..) => {}
            DiskEvent::ImportChanged => session.refresh(),
            DiskEvent::Failed(error) => {
                tracing::info!("failed: {error}");
                self.prompts.push(FilePrompt::Failed(error));
                self.after_save = None;
            }
        }
    }

    fn update_watches(&mut self, session: &Session) {
        if self.watched_network.as_ref().is_some_and(|network| Arc::ptr_eq(network, session.network())) {
            return;
        }
        let project = session.project();
        let named = session.network().files().filter(|file| !file.stored.is_empty());
        // Any file beside that of a scanned set may belong to it.
        let import = |file: FileUse<'_>| match files::resolve(project.folder(), file.stored) {
            path if file.operation == RasterOperation::SCAN && path.extension().is_some() => {
                files::folder_of(&path).into()
            }
            path => path,
        };
        let (scans, rasters): (Vec<_>, Vec<_>) = named.partition(|file| file.operation == RasterOperation::SCAN);
        let watched = WatchedPaths {
            project: project.path.clone(),
            libraries: project.libraries.clone(),
            rasters: rasters.into_iter().map(import).collect(),
            texture_sets: scans.into_iter().map(import).collect(),
        };
        if watched != self.watched {
            self.disk.send(DiskRequest::Watch(watched.clone()));
        }
        self.watched = watched;
        self.watched_network = Some(session.network().clone());
    }

    fn show_prompt(&mut self, ctx: &egui::Context, state: &mut EditorState) {
        let name = state.session.name();
        let answer = match self.prompts.last() {
            None => return,
            Some(FilePrompt::Unsaved(_)) => theme::modal_question(
                ctx,
                "Save your changes?",
                &format!("{name} has changes that are not saved."),
                &["Save", "Don't save", "Cancel"],
            ),
            Some(FilePrompt::Overwrite) => {
                let text = format!("Something else has changed {name}. Saving here replaces those changes.");
                theme::modal_question(ctx, "Overwrite the file?", &text, &["Overwrite", "Save as…", "Cancel"])
            }
            Some(FilePrompt::Dropped { path, is_texture }) => {
                let mut answers = vec!["Start a project on it", "Add it as a height", "Cancel"];
                if *is_texture {
                    answers.insert(2, "Add it as a texture");
                }
                theme::modal_question(ctx, "What is it for?", &path.to_string_lossy(), &answers)
            }
            Some(FilePrompt::Failed(error)) => {
                theme::modal_question(ctx, "That did not work", &capitalize(&error.to_string()), &["OK"])
            }
        };
        let Some(answer) = answer else { return };
        match (self.prompts.pop(), answer, state.session.project().path.clone()) {
            (Some(FilePrompt::Unsaved(command)), 0, _) => {
                self.after_save = Some(command);
                self.command(ctx, state, FileCommand::Save);
            }
            (Some(FilePrompt::Unsaved(command)), 1, _) => self.leave_project(ctx, &state.session, command),
            (Some(FilePrompt::Overwrite), 0, Some(path)) => {
                self.disk.send(DiskRequest::Save(state.session.to_save().into(), path))
            }
            (Some(FilePrompt::Overwrite), 1, _) => self.pick(ctx, &state.session, PathPurpose::SaveAs),
            (Some(FilePrompt::Dropped { path, .. }), 0, _) => self.command(ctx, state, FileCommand::OpenPath(path)),
            (Some(FilePrompt::Dropped { path, .. }), 1, _) => {
                state.commands.push(EditorCommand::Graph(GraphCommand::AddFile(Role::Heightmap, path)))
            }
            (Some(FilePrompt::Dropped { path, is_texture: true }), 2, _) => {
                state.commands.push(EditorCommand::Graph(GraphCommand::AddFile(Role::TextureSet, path)))
            }
            _ => self.after_save = None,
        }
    }
}

/// Points a node at a file. A heightmap that spans the world also brings its true size and a likely scale.
fn import(
    session: &mut Session,
    reference: &str,
    node: &str,
    input: &str,
    fit: Option<ElevationScale>,
) -> Option<String> {
    let open_graph = session.open_graph().clone();
    let spans_world =
        |node: &Node| Role::of_kind(&node.kind) == Some(Role::Heightmap) && !node.values.contains_key("size");
    let fit = fit.filter(|_| open_graph.graph.get(node).is_some_and(spans_world));
    let present = session.document().world;
    let world = fit.filter(|fit| !fit.is_size_guessed && fit.world.size != present.size);
    let world = world.map(|fit| World { size: fit.world.size, ..present });
    session.edit(|document| {
        document.world = world.unwrap_or(document.world);
        let top = fit.map(|fit| fit.white_height(document.world));
        open_graph.edit(document, |graph| {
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
