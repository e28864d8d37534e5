//! Keeps a copy of unsaved work, for the next start to recover after a crash. A thread of its own does the writing.
//!
//! Each window has one file, and holds a lock on another beside it. The system releases a lock however a program ends,
//! so a file whose lock is free is an orphan. Its first line is a JSON header that says which project it belongs to;
//! the rest, if there were unsaved edits, is that project.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Weak};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use eframe::egui;
use serde::{Deserialize, Serialize};

use crate::document::{Camera, Document};
use crate::editor::session::Session;
use crate::editor::user_data::UserData;
use crate::files::{self, FileError};

/// After one write, the next waits this long.
const WRITE_INTERVAL: Duration = Duration::from_millis(700);
/// How long a failing program waits for the last write.
const FLUSH_TIMEOUT: Duration = Duration::from_secs(5);
const HEADER_PREFIX: &str = "// Autosaved by Orogen: ";

/// The first line of an autosave. All its paths are absolute.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Header")]
pub struct AutosaveHeader {
    /// `None` for a project that was never saved.
    pub path: Option<PathBuf>,
    /// Where the project's relative paths start.
    pub folder: PathBuf,
    pub libraries: Vec<PathBuf>,
    pub has_work: bool,
}

/// An autosave whose window is gone. Holding it keeps other windows from offering it too.
pub struct OrphanedAutosave {
    pub file: PathBuf,
    pub written: SystemTime,
    /// `None` if the file is damaged.
    pub header: Option<AutosaveHeader>,
    lock: File,
}

impl OrphanedAutosave {
    /// Finds and locks all orphaned autosaves, the newest first.
    pub fn find(user_data: &UserData) -> Vec<Self> {
        let paths = user_data.autosaves().read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut found: Vec<Self> =
            paths.filter(|path| path.extension().is_some_and(|it| it == "ron")).filter_map(Self::claim).collect();
        found.sort_by_key(|left| std::cmp::Reverse(left.written));
        found
    }

    fn claim(file: PathBuf) -> Option<Self> {
        let lock = lock_for(&file).ok()?;
        let text = files::read_text(&file).unwrap_or_default();
        let header = text.lines().next().and_then(|line| serde_json::from_str(line.strip_prefix(HEADER_PREFIX)?).ok());
        Some(Self { written: file.metadata().ok()?.modified().ok()?, file, header, lock })
    }

    pub fn discard(self) {
        remove(&self.file, Some(self.lock));
    }

    /// Renames the file so that it is never offered again. Returns its path.
    pub fn set_aside(self) -> PathBuf {
        let kept = self.file.with_extension("damaged");
        match fs::rename(&self.file, &kept) {
            Ok(()) => self.discard(),
            Err(_) => return self.file,
        }
        kept
    }
}

fn lock_for(file: &Path) -> std::io::Result<File> {
    fs::create_dir_all(files::folder_of(file))?;
    let lock = File::create(file.with_extension("lock"))?;
    lock.try_lock()?;
    Ok(lock)
}

/// Nothing is lost if this fails: the file is only offered once more.
fn remove(file: &Path, lock: Option<File>) {
    fs::remove_file(file).ok();
    drop(lock);
    fs::remove_file(file.with_extension("lock")).ok();
}

enum AutosaveRequest {
    Write(AutosaveHeader, Arc<Document>, Option<Camera>),
    /// Delete this orphan once its work has been written to the new autosave.
    Supersede(OrphanedAutosave),
    /// Write what is due at once, and then drop this sender.
    Flush(Sender<()>),
    Close,
}

/// Gets the last edits to the disk from a panic hook, since the program may abort before the editor is dropped.
pub struct AutosaveFlusher(Weak<Sender<AutosaveRequest>>);

impl AutosaveFlusher {
    pub fn flush(&self) {
        let (done, wait) = channel();
        if self.0.upgrade().is_some_and(|requests| requests.send(AutosaveRequest::Flush(done)).is_ok()) {
            wait.recv_timeout(FLUSH_TIMEOUT).ok();
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum AutosaveError {
    #[error("cannot write {}: {error}", file.display())]
    Lock { file: PathBuf, error: std::io::Error },
    #[error(transparent)]
    Write(FileError),
}

/// What was last sent to the writer thread.
struct SentSnapshot {
    document: Arc<Document>,
    path: Option<PathBuf>,
    has_work: bool,
}

pub struct Autosave {
    requests: Option<Arc<Sender<AutosaveRequest>>>,
    failures: Receiver<AutosaveError>,
    thread: Option<JoinHandle<()>>,
    sent: Option<SentSnapshot>,
}

impl Autosave {
    pub fn new(ctx: egui::Context, user_data: &UserData) -> Self {
        let (requests, queue) = channel();
        let (failed, failures) = channel();
        let began = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        let file = user_data.autosaves().join(format!("{began}-{}.ron", std::process::id()));
        let report = move |reason| {
            failed.send(reason).ok();
            ctx.request_repaint();
        };
        let thread = std::thread::spawn(move || run(&file, &queue, report));
        Self { requests: Some(Arc::new(requests)), failures, thread: Some(thread), sent: None }
    }

    /// Queues a write if the session has changed since the last one.
    pub fn update(&mut self, session: &Session) {
        let present = session.history().present();
        let project = session.project();
        let has_work = session.is_at_risk();
        let is_unchanged = self.sent.as_ref().is_some_and(|sent| {
            Arc::ptr_eq(&sent.document, present) && sent.path == project.path && sent.has_work == has_work
        });
        if is_unchanged {
            return;
        }
        self.sent = Some(SentSnapshot { document: present.clone(), path: project.path.clone(), has_work });
        // JSON cannot hold a path that is not Unicode, and work under a wrong name is better than none.
        let whole = |path: &Path| PathBuf::from(&*std::path::absolute(path).unwrap_or_default().to_string_lossy());
        let libraries = project.libraries.iter().map(|folder| whole(folder)).collect();
        let header = AutosaveHeader {
            path: project.path.as_deref().map(whole),
            folder: whole(project.folder()),
            libraries,
            has_work,
        };
        self.send(AutosaveRequest::Write(header, present.clone(), session.camera));
    }

    pub fn supersede(&self, orphan: OrphanedAutosave) {
        self.send(AutosaveRequest::Supersede(orphan));
    }

    pub fn flusher(&self) -> AutosaveFlusher {
        AutosaveFlusher(self.requests.as_ref().map_or_else(Weak::new, Arc::downgrade))
    }

    /// Deletes the autosave, because the editor is closing normally.
    pub fn close(&self) {
        self.send(AutosaveRequest::Close);
    }

    /// Returns the error once, when writing has begun to fail.
    pub fn failure(&self) -> Option<AutosaveError> {
        self.failures.try_recv().ok()
    }

    fn send(&self, request: AutosaveRequest) {
        if let Some(requests) = &self.requests {
            requests.send(request).ok();
        }
    }
}

impl Drop for Autosave {
    fn drop(&mut self) {
        self.requests = None;
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

fn run(file: &Path, queue: &Receiver<AutosaveRequest>, report: impl Fn(AutosaveError)) {
    let mut lock = None;
    let mut due = None;
    let mut superseded = Vec::new();
    let mut next_write = Instant::now();
    let mut is_failing = false;
    loop {
        let request = match due {
            Some(_) => queue.recv_timeout(next_write.saturating_duration_since(Instant::now())),
            None => queue.recv().map_err(RecvTimeoutError::from),
        };
        let mut waiting = None;
        let ended = match request {
            Ok(AutosaveRequest::Write(header, document, camera)) => {
                due = Some((header, document, camera));
                continue;
            }
            Ok(AutosaveRequest::Supersede(orphan)) => {
                superseded.push(orphan);
                false
            }
            Ok(AutosaveRequest::Flush(done)) => {
                waiting = Some(done);
                false
            }
            Ok(AutosaveRequest::Close) => return remove(file, lock),
            Err(error) => error == RecvTimeoutError::Disconnected,
        };
        if let Some((header, document, camera)) = due.take() {
            let work = if header.has_work {
                Document { camera, ..Document::clone(&document) }.to_string()
            } else {
                String::new()
            };
            let text = format!("{HEADER_PREFIX}{}\n{work}", serde_json::to_string(&header).unwrap_or_default());
            let locked = lock.take().map_or_else(|| lock_for(file), Ok).map(|held| lock = Some(held));
            let outcome = locked
                .map_err(|error| AutosaveError::Lock { file: file.into(), error })
                .and_then(|()| files::write_text(file, &text).map_err(AutosaveError::Write));
            let was_failing = std::mem::replace(&mut is_failing, outcome.is_err());
            if let Err(error) = outcome
                && !was_failing
            {
                report(error);
            }
            next_write = Instant::now() + WRITE_INTERVAL;
        }
        drop(waiting);
        if !is_failing {
            superseded.drain(..).for_each(OrphanedAutosave::discard);
        }
        if ended {
            return;
        }
    }
}
