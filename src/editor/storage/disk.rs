//! The thread that reads, writes and watches files, one job at a time.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use eframe::egui;

use super::home::{Home, UserLibraryError};
use super::watch::{Changed, Watch, Watched};
use crate::document::{Document, Origin};
use crate::library::Library;
use crate::project::{Error, Project, library_folders, read_document};
use crate::starter::{self, Fit};
use crate::{files, raster};

/// A save often comes as a burst of events, with the file half written in between.
const SETTLE: Duration = Duration::from_millis(80);

pub enum Job {
    /// A project, with these further folders of nodes; or an elevation file, to build a project around.
    Open(PathBuf, Vec<PathBuf>),
    /// One of the examples, or else a blank project.
    Example(Option<usize>, Vec<PathBuf>),
    Save(Box<Project>, PathBuf),
    /// Writes something else, and says what the status line should.
    Write(Box<dyn FnOnce() -> Result<Option<String>, Error> + Send>),
    ReadShelf(Home),
    /// Finds out what was dropped on the window.
    Identify(PathBuf),
    /// Looks at an elevation file that has been chosen for this node and input.
    Survey {
        path: PathBuf,
        node: String,
        input: String,
    },
    Watch(Watched),
    Touched(Vec<PathBuf>),
    Stop,
}

pub enum News {
    Opened(Box<Project>),
    /// With what became of the folder of nodes beside the old file.
    Saved(Box<Project>, &'static str),
    Written(String),
    /// With the faults of its files that cannot be read.
    Shelf(Vec<Arc<Document>>, Vec<UserLibraryError>),
    /// What a dropped file could be. It may be both, or neither.
    Identified {
        path: PathBuf,
        is_elevation: bool,
        is_texture: bool,
    },
    Surveyed {
        path: PathBuf,
        node: String,
        input: String,
        fit: Option<Fit>,
    },
    ProjectChanged(PathBuf, Box<Result<(Document, Origin), Error>>),
    LibraryChanged(Watched, Arc<Library>),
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

pub struct Disk {
    jobs: Sender<Job>,
    news: Receiver<News>,
    thread: Option<JoinHandle<()>>,
}

impl Disk {
    pub fn new(ctx: egui::Context) -> Self {
        let (jobs, queue) = channel();
        let (sender, news) = channel();
        let touched = jobs.clone();
        let thread = std::thread::spawn(move || {
            let tell = move |news| {
                sender.send(news).ok();
                ctx.request_repaint();
            };
            let watch = Watch::new(move |paths| _ = touched.send(Job::Touched(paths)));
            let mut worker = Worker {
                watch: watch.map_err(|error| tell(unwatchable(error))).ok(),
                watched: Watched::default(),
                changes: BTreeSet::new(),
                due: None,
            };
            loop {
                let job = match worker.due {
                    Some(due) => queue.recv_timeout(due.saturating_duration_since(Instant::now())),
                    None => queue.recv().map_err(RecvTimeoutError::from),
                };
                match job {
                    Ok(Job::Stop) | Err(RecvTimeoutError::Disconnected) => break,
                    Ok(job) => match worker.work(job) {
                        Ok(Some(news)) => tell(news),
                        Ok(None) => {}
                        Err(error) => tell(News::Failed(error.into())),
                    },
                    Err(RecvTimeoutError::Timeout) => worker.reload().into_iter().for_each(&tell),
                }
            }
        });
        Self { jobs, news, thread: Some(thread) }
    }

    pub fn ask(&self, job: Job) {
        self.jobs.send(job).ok();
    }

    pub fn news(&self) -> Option<News> {
        self.news.try_recv().ok()
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        self.ask(Job::Stop);
        // A save that is under way must reach the disk before the program ends.
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

struct Worker {
    watch: Option<Watch>,
    watched: Watched,
    /// What has changed, and when it will have settled.
    changes: BTreeSet<Changed>,
    due: Option<Instant>,
}

impl Worker {
    fn work(&mut self, job: Job) -> Result<Option<News>, Error> {
        Ok(Some(match job {
            Job::Open(path, libraries) => opened(
                if raster::import::probe(&path).is_ok() { starter::around(&path)?.0 } else { Project::open(&path)? },
                &libraries,
            )?,
            Job::Example(index, libraries) => opened(index.map_or_else(starter::blank, starter::example), &libraries)?,
            Job::Save(project, path) => save(project, path)?,
            Job::Write(write) => return Ok(write()?.map(News::Written)),
            Job::ReadShelf(home) => {
                let (shelf, faults) = home.shelf();
                News::Shelf(shelf, faults)
            }
            Job::Identify(path) if path.is_dir() => {
                raster::scan::files(&path).map(|_| News::Identified { path, is_elevation: false, is_texture: true })?
            }
            Job::Identify(path) => {
                let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
                let is_texture = raster::scan::EXTENSIONS.contains(&&*extension);
                let is_elevation = match raster::import::probe(&path) {
                    Err(error) if !is_texture && extension != "ron" => return Err(error.into()),
                    probed => probed.is_ok(),
                };
                News::Identified { path, is_elevation, is_texture }
            }
            // A file that cannot be read as it is may yet be with the node's settings, so it is chosen all the same.
            Job::Survey { path, node, input } => {
                let fit = raster::import::read(&path, &Default::default()).ok().map(|elevation| Fit::of(&elevation));
                News::Surveyed { path, node, input, fit }
            }
            Job::Watch(watched) => {
                // A file may change between being opened and being watched, so it is looked at once more.
                if watched.project != self.watched.project {
                    self.note([Changed::Project]);
                }
                self.watched = watched;
                return Ok(self.follow());
            }
            Job::Stop => return Ok(None),
            Job::Touched(paths) => {
                let affected: Vec<Changed> =
                    self.watch.iter().flat_map(|watch| paths.iter().flat_map(|path| watch.affected_by(path))).collect();
                self.note(affected);
                return Ok(None);
            }
        }))
    }

    fn note(&mut self, changes: impl IntoIterator<Item = Changed>) {
        for change in changes {
            self.changes.insert(change);
            self.due = Some(Instant::now() + SETTLE);
        }
    }

    fn follow(&mut self) -> Option<News> {
        self.watch.as_mut()?.follow(&self.watched).err().map(unwatchable)
    }

    fn reload(&mut self) -> Vec<News> {
        self.due = None;
        let mut news = Vec::from_iter(self.follow());
        let Watched { project, libraries, .. } = &self.watched;
        news.extend(std::mem::take(&mut self.changes).into_iter().filter_map(|change| match change {
            Changed::Library => Some(News::LibraryChanged(
                self.watched.clone(),
                Library::with_folders(&library_folders(project.as_deref(), libraries)),
            )),
            Changed::Import => Some(News::ImportChanged),
            Changed::Project => {
                let path = project.clone()?;
                let read = files::read_text(&path).map_err(Error::from).and_then(|text| read_document(&text, &path));
                Some(News::ProjectChanged(path, read.into()))
            }
        }));
        news
    }
}

/// Nodes from beside the old file must go on working under the new name, now and when it is next opened.
fn save(mut project: Box<Project>, path: PathBuf) -> Result<News, Error> {
    let own_folder = project.own_library_folder();
    let nodes = project.nodes_to_take_to(&path);
    project.save(&path)?;
    let remark = match nodes.map(|nodes| project.receive_nodes(&nodes)) {
        None => "",
        Some(Ok(None)) => ", with a copy of its node-library folder",
        Some(_) => {
            project.libraries.splice(0..0, own_folder);
            ". Copy its own nodes into the node-library folder beside it, or they may differ next time"
        }
    };
    Ok(News::Saved(project, remark))
}

fn opened(mut project: Project, libraries: &[PathBuf]) -> Result<News, Error> {
    libraries.iter().try_for_each(|folder| project.add_library(folder))?;
    Ok(News::Opened(project.into()))
}

fn unwatchable(error: notify::Error) -> News {
    News::Failed(DiskError::Unwatchable(error))
}
