//! Files: the project's, and the editor's own. They are read and written away from the UI thread.

pub mod autosave;
mod disk;
pub mod filing;
pub mod home;
pub mod picker;
pub mod recovery;
mod watch;
