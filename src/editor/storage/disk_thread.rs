//! Runs the thread that reads, writes and watches files. It handles one request at a time, in order, and debounces
//! change notifications before it reloads anything.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use eframe::egui;

use super::watcher::{ChangedFile, FileWatcher, WatchedPaths};
use crate::document::{Document, SourceMap};
use crate::editor::user_data::{UserData, UserLibraryError};
use crate::library::Library;
use crate::project::{Error, Project, library_folders, read_document};
use crate::starter::{self, ElevationScale};
use crate::{files, raster};

/// A save often comes as a burst of events, with the file half written in between.
const DEBOUNCE: Duration = Duration::from_millis(80);

pub enum DiskRequest {
    /// Opens a project with these further folders of nodes, or builds a project around an elevation file.
    Open(PathBuf, Vec<PathBuf>),
    /// Opens one of the examples, or else a blank project.
    Example(Option<usize>, Vec<PathBuf>),
    Save(Box<Project>, PathBuf),
    /// Runs a function that writes some other file, and returns any message for the status line.
    Write(Box<dyn FnOnce() -> Result<Option<String>, Error> + Send>),
    ReadUserLibrary(UserData),
    /// Finds out what was dropped on the window.
    Identify(PathBuf),
    /// Looks at an elevation file that has been chosen for this node and input.
    InspectElevation {
        path: PathBuf,
        node: String,
        input: String,
    },
    /// Takes the colours of a photograph, for the ramp at this node and input.
    ReadRamp {
        path: PathBuf,
        node: String,
        input: String,
    },
    Watch(WatchedPaths),
    PathsChanged(Vec<PathBuf>),
    Stop,
}

pub enum DiskEvent {
    Opened(Box<Project>),
    /// The saved project, and a remark on what became of the folder of nodes beside the old file.
    Saved(Box<Project>, &'static str),
    Written(String),
    /// The artist's own groups, and the errors of the files that cannot be read.
    UserLibrary(Vec<Arc<Document>>, Vec<UserLibraryError>),
    /// What a dropped file could be. It may be both, or neither.
    Identified {
        path: PathBuf,
        is_elevation: bool,
        is_texture: bool,
    },
    ElevationInspected {
        path: PathBuf,
        node: String,
        input: String,
        fit: Option<ElevationScale>,
    },
    RampRead {
        stops: Vec<[f32; 4]>,
        node: String,
        input: String,
    },
    ProjectChanged(PathBuf, Box<Result<(Document, SourceMap), Error>>),
    LibraryChanged(WatchedPaths, Arc<Library>),
    ImportChanged,
    Failed(DiskError),
}

#[derive(Debug, thiserror::Error)]
pub enum DiskError {
    #[error(transparent)]
    Job(#[from] Error),
    #[error("changes on disk will not reload by themselves: {0}")]
    Unwatchable(notify::Error),
}

pub struct DiskThread {
    requests: Sender<DiskRequest>,
    events: Receiver<DiskEvent>,
    thread: Option<JoinHandle<()>>,
}

impl DiskThread {
    pub fn new(ctx: egui::Context) -> Self {
        let (jobs, queue) = channel();
        let (sender, events) = channel();
        let touched = jobs.clone();
        let thread = std::thread::spawn(move || {
            let emit = move |event| {
                sender.send(event).ok();
                ctx.request_repaint();
            };
            let watch = FileWatcher::new(move |paths| _ = touched.send(DiskRequest::PathsChanged(paths)));
            let mut worker = DiskWorker {
                watcher: watch.map_err(|error| emit(unwatchable(error))).ok(),
                watched: WatchedPaths::default(),
                changes: BTreeSet::new(),
                due: None,
            };
            loop {
                let job = match worker.due {
                    Some(due) => queue.recv_timeout(due.saturating_duration_since(Instant::now())),
                    None => queue.recv().map_err(RecvTimeoutError::from),
                };
                match job {
                    Ok(DiskRequest::Stop) | Err(RecvTimeoutError::Disconnected) => break,
                    Ok(job) => match worker.handle(job) {
                        Ok(Some(event)) => emit(event),
                        Ok(None) => {}
                        Err(error) => emit(DiskEvent::Failed(error.into())),
                    },
                    Err(RecvTimeoutError::Timeout) => {
                        for event in worker.reload() {
                            emit(event);
                        }
                    }
                }
            }
        });
        Self { requests: jobs, events, thread: Some(thread) }
    }

    pub fn send(&self, job: DiskRequest) {
        self.requests.send(job).ok();
    }

    pub fn next_event(&self) -> Option<DiskEvent> {
        self.events.try_recv().ok()
    }
}

impl Drop for DiskThread {
    fn drop(&mut self) {
        self.send(DiskRequest::Stop);
        // A save that is under way must reach the disk before the program ends.
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

struct DiskWorker {
    watcher: Option<FileWatcher>,
    watched: WatchedPaths,
    /// The files that have changed. They are reloaded at `due`, unless more changes come.
    changes: BTreeSet<ChangedFile>,
    due: Option<Instant>,
}

impl DiskWorker {
    fn handle(&mut self, job: DiskRequest) -> Result<Option<DiskEvent>, Error> {
        Ok(Some(match job {
            DiskRequest::Open(path, libraries) => opened(
                if raster::import::probe(&path).is_ok() {
                    starter::from_elevation_file(&path)?.0
                } else {
                    Project::open(&path)?
                },
                &libraries,
            )?,
            DiskRequest::Example(index, libraries) => {
                opened(index.map_or_else(starter::blank, starter::example), &libraries)?
            }
            DiskRequest::Save(project, path) => save(project, path)?,
            DiskRequest::Write(write) => return Ok(write()?.map(DiskEvent::Written)),
            DiskRequest::ReadUserLibrary(user_data) => {
                let (groups, faults) = user_data.library();
                DiskEvent::UserLibrary(groups, faults)
            }
            DiskRequest::Identify(path) if path.is_dir() => raster::scan::files(&path)
                .map(|_| DiskEvent::Identified { path, is_elevation: false, is_texture: true })?,
            DiskRequest::Identify(path) => {
                let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
                let is_texture = raster::scan::EXTENSIONS.contains(&&*extension);
                let is_elevation = match raster::import::probe(&path) {
                    Err(error) if !is_texture && extension != "ron" => return Err(error.into()),
                    probed => probed.is_ok(),
                };
                DiskEvent::Identified { path, is_elevation, is_texture }
            }
            // A file that cannot be read as it is may yet be with the node's settings, so it is chosen all the same.
            DiskRequest::InspectElevation { path, node, input } => {
                let fit = raster::import::read(&path, &Default::default())
                    .ok()
                    .map(|elevation| ElevationScale::of(&elevation));
                DiskEvent::ElevationInspected { path, node, input, fit }
            }
            DiskRequest::ReadRamp { path, node, input } => {
                DiskEvent::RampRead { stops: raster::ramp_from_photo(&path).map_err(Error::from)?, node, input }
            }
            DiskRequest::Watch(watched) => {
                // A file may change between being opened and being watched, so it is looked at once more.
                if watched.project != self.watched.project {
                    self.queue_changes([ChangedFile::Project]);
                }
                self.watched = watched;
                return Ok(self.update_watches());
            }
            DiskRequest::Stop => return Ok(None),
            DiskRequest::PathsChanged(paths) => {
                let affected: Vec<ChangedFile> = self
                    .watcher
                    .iter()
                    .flat_map(|watch| paths.iter().flat_map(|path| watch.affected_by(path)))
                    .collect();
                self.queue_changes(affected);
                return Ok(None);
            }
        }))
    }

    fn queue_changes(&mut self, changes: impl IntoIterator<Item = ChangedFile>) {
        for change in changes {
            self.changes.insert(change);
            self.due = Some(Instant::now() + DEBOUNCE);
        }
    }

    fn update_watches(&mut self) -> Option<DiskEvent> {
        self.watcher.as_mut()?.set_paths(&self.watched).err().map(unwatchable)
    }

    fn reload(&mut self) -> Vec<DiskEvent> {
        self.due = None;
        let mut events = Vec::from_iter(self.update_watches());
        let WatchedPaths { project, libraries, .. } = &self.watched;
        events.extend(std::mem::take(&mut self.changes).into_iter().filter_map(|change| match change {
            ChangedFile::Library => Some(DiskEvent::LibraryChanged(
                self.watched.clone(),
                Library::with_folders(&library_folders(project.as_deref(), libraries)),
            )),
            ChangedFile::Import => Some(DiskEvent::ImportChanged),
            ChangedFile::Project => {
                let path = project.clone()?;
                let read = files::read_text(&path).map_err(Error::from).and_then(|text| read_document(&text, &path));
                Some(DiskEvent::ProjectChanged(path, read.into()))
            }
        }));
        events
    }
}

/// Nodes from beside the old file must go on working under the new name, now and when it is next opened.
fn save(mut project: Box<Project>, path: PathBuf) -> Result<DiskEvent, Error> {
    let own_folder = project.own_library_folder();
    let nodes = project.custom_nodes_to_copy(&path);
    project.save(&path)?;
    let remark = match nodes.map(|nodes| project.copy_custom_nodes(&nodes)) {
        None => "",
        Some(Ok(None)) => ", with a copy of its node-library folder",
        Some(_) => {
            project.libraries.splice(0..0, own_folder);
            ". Copy its own nodes into the node-library folder beside it, or they may differ next time"
        }
    };
    Ok(DiskEvent::Saved(project, remark))
}

fn opened(mut project: Project, libraries: &[PathBuf]) -> Result<DiskEvent, Error> {
    libraries.iter().try_for_each(|folder| project.add_library(folder))?;
    Ok(DiskEvent::Opened(project.into()))
}

fn unwatchable(error: notify::Error) -> DiskEvent {
    DiskEvent::Failed(DiskError::Unwatchable(error))
}
