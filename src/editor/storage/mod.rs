//! Reads, writes and watches the project's files and the autosave, away from the UI thread.

pub mod autosave;
pub mod controller;
mod disk_thread;
pub mod recovery;
mod watcher;
