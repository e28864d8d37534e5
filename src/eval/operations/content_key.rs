//! Hashes imported files by name and content, so that a copy in another folder or on another machine finds the same
//! cached results. Each hash is remembered for as long as the file's metadata stays the same.

use std::path::Path;
use std::sync::{LazyLock, Mutex, PoisonError};

use crate::cache::{Cache, ContentKey};
use crate::files;
use crate::raster::import::SourceFile;

/// More than the tiles of the largest mosaic, each of which is asked for at every edit.
const MAX_REMEMBERED_FILES: usize = 1 << 16;

pub fn content_key(sources: &[SourceFile]) -> ContentKey {
    ContentKey::of(Vec::from_iter(sources.iter().map(|source| (&source.name, content_of(&source.path)))))
}

/// `None` if there is no such file. A file is read again only when the file system says that it has changed.
fn content_of(path: &Path) -> Option<ContentKey> {
    static KNOWN: LazyLock<Mutex<Cache<ContentKey>>> = LazyLock::new(|| Mutex::new(Cache::new(MAX_REMEMBERED_FILES)));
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
    let stamp =
        ContentKey::of((path, file_id::get_file_id(path).ok(), found.len(), found.modified().ok(), status_changed));
    if let Some(key) = known().get(stamp) {
        return Some(key);
    }
    let key = ContentKey::of(files::content_hash(path)?);
    Some(known().insert(stamp, key, 1))
}
