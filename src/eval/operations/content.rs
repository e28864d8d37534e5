//! Content keys of imported files, so that a copy in another folder or on another machine finds the same results.

use std::path::Path;
use std::sync::{LazyLock, Mutex, PoisonError};

use crate::cache::{Cache, Key};
use crate::files;
use crate::library::Operation;
use crate::raster::import::{self, SourceFile};
use crate::raster::scan;

/// More than the tiles of the largest mosaic, each of which is asked for at every edit.
const MOST_KNOWN: usize = 1 << 16;

/// The files that an operation reads for one of its paths.
pub fn source_files(operation: Operation, path: &Path) -> Vec<SourceFile> {
    let set = if operation == Operation::Scan { scan::files(path).unwrap_or_default() } else { Vec::new() };
    set.into_iter().map(SourceFile::new).chain(import::sources(path)).collect()
}

/// Covers the name and the content of each of those files.
pub fn content_key(operation: Operation, path: &Path) -> Key {
    let sources = source_files(operation, path);
    Key::of(Vec::from_iter(sources.iter().map(|source| (&source.name, content_of(&source.path)))))
}

/// `None` if there is no such file. A file is read again only when the file system says that it has changed.
fn content_of(path: &Path) -> Option<Key> {
    static KNOWN: LazyLock<Mutex<Cache<Key>>> = LazyLock::new(|| Mutex::new(Cache::new(MOST_KNOWN)));
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);

    let found = path.metadata().ok()?;
    // Copying and unpacking can restore a file's date, but not its identity or the time when its status changed.
    #[cfg(unix)]
    let status_changed = {
        use std::os::unix::fs::MetadataExt;
        (found.ctime(), found.ctime_nsec())
    };
    #[cfg(not(unix))]
    let status_changed = found.created().ok();
    let stamp = Key::of((path, file_id::get_file_id(path).ok(), found.len(), found.modified().ok(), status_changed));
    if let Some(key) = known().get(stamp) {
        return Some(key);
    }
    let key = Key::of(files::content_hash(path)?);
    Some(known().insert(stamp, key, 1))
}
