//! Files known by what they hold, so that a copy in another folder or on another machine finds the same results.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::{LazyLock, Mutex, PoisonError};

use crate::gpu::{Cache, Key};

/// `None` if there is no such file. Its name counts too, since it may say what the file holds or where it lies.
pub fn content_of(path: &Path) -> Option<Key> {
    /// A file is read again only when its length or its date has changed.
    static KNOWN: LazyLock<Mutex<Cache<Key>>> = LazyLock::new(|| Mutex::new(Cache::new(4096)));
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);

    let found = path.metadata().ok().filter(|found| found.is_file())?;
    let stamp = Key::of((path, found.len(), found.modified().ok()));
    if let Some(key) = known().get(stamp) {
        return Some(key);
    }
    let (mut file, mut key) = (File::open(path).ok()?, Key::of(path.file_name()));
    let mut chunk = Vec::new();
    while file.by_ref().take(1 << 20).read_to_end(&mut chunk).ok()? > 0 {
        key = Key::of((key, &chunk));
        chunk.clear();
    }
    Some(known().insert(stamp, key, 1))
}
