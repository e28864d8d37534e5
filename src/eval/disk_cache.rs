//! Results that are kept on disk by their keys, for other processes and later days.
//!
//! It is only a cache. An entry that is missing or damaged is made again, and one that cannot be written is not kept.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use xxhash_rust::xxh3::xxh3_64;

use crate::cache::ContentKey;
use crate::files::{self, FileError};
use crate::task::{Cancelled, Task};

const BUDGET: u64 = 4 << 30;
const EXTENSION: &str = "orogen-cache";

#[derive(Clone, Debug)]
pub struct DiskCache {
    folder: PathBuf,
    budget: u64,
}

/// While it lives, other processes wait for this entry rather than make it too. The system frees it after a crash.
pub struct EntryLock(PathBuf, File);

impl Drop for EntryLock {
    fn drop(&mut self) {
        fs::remove_file(&self.0).ok();
        self.1.unlock().ok();
    }
}

impl DiskCache {
    pub fn at(folder: &Path) -> Result<Self, FileError> {
        fs::create_dir_all(folder).map_err(|source| FileError::Write { path: folder.into(), source })?;
        Ok(Self { folder: folder.into(), budget: BUDGET })
    }

    /// The cache in the system's folder for caches, if it has one.
    pub fn of_user() -> Option<Self> {
        Self::at(&dirs::cache_dir()?.join("orogen")).ok()
    }

    fn path(&self, key: ContentKey) -> PathBuf {
        self.folder.join(key.persistent().to_string()).with_extension(EXTENSION)
    }

    pub fn read(&self, key: ContentKey) -> Option<Vec<u8>> {
        let mut bytes = fs::read(self.path(key)).ok()?;
        let checksum = bytes.split_off(bytes.len().checked_sub(8)?);
        // What was used last is dropped last.
        File::options().append(true).open(self.path(key)).and_then(|file| file.set_modified(SystemTime::now())).ok();
        (checksum == xxh3_64(&bytes).to_le_bytes()).then_some(bytes)
    }

    pub fn write(&self, key: ContentKey, bytes: &[u8]) {
        let checksum = xxh3_64(bytes).to_le_bytes();
        files::write_atomically(&self.path(key), |file| file.write_all(bytes).and_then(|()| file.write_all(&checksum)))
            .ok();
        self.trim();
    }

    /// Waits until no other process is making this entry. `None` where files cannot be locked.
    pub fn lock_entry(&self, key: ContentKey, task: &Task) -> Result<Option<EntryLock>, Cancelled> {
        let path = self.path(key).with_extension("lock");
        let Ok(file) = File::create(&path) else { return Ok(None) };
        loop {
            match file.try_lock() {
                Ok(()) => return Ok(Some(EntryLock(path, file))),
                Err(TryLockError::Error(_)) => return Ok(None),
                Err(TryLockError::WouldBlock) => task.progress("Waiting for another run", 0.0)?,
            }
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// Drops the oldest entries beyond the budget, though never the newest.
    fn trim(&self) {
        files::remove_abandoned_writes(&self.folder);
        let paths = self.folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let entry = |path: PathBuf| {
            let file = path.metadata().ok().filter(|_| path.extension().is_some_and(|it| it == EXTENSION))?;
            Some((file.modified().ok()?, file.len(), path))
        };
        let mut entries: Vec<_> = paths.filter_map(entry).collect();
        entries.sort();
        let mut kept = entries.pop().map_or(0, |(_, bytes, _)| bytes);
        for (_, bytes, path) in entries.into_iter().rev() {
            kept += bytes;
            if kept > self.budget {
                fs::remove_file(path).ok();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_drops_what_was_used_longest_ago_and_refuses_what_is_damaged() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("notes.txt"), [0; 1000]).unwrap();
        let cache = DiskCache { budget: 250, ..DiskCache::at(folder.path()).unwrap() };
        for entry in [1, 2] {
            cache.write(ContentKey::of(entry), &[entry; 100]);
            let written = SystemTime::UNIX_EPOCH + Duration::from_secs(entry.into());
            File::options()
                .append(true)
                .open(cache.path(ContentKey::of(entry)))
                .unwrap()
                .set_modified(written)
                .unwrap();
        }
        assert_eq!(cache.read(ContentKey::of(1u8)), Some(vec![1; 100]));
        cache.write(ContentKey::of(3u8), &[3; 100]);
        assert_eq!([1u8, 2, 3].map(|entry| cache.read(ContentKey::of(entry)).is_some()), [true, false, true]);
        assert!(folder.path().join("notes.txt").exists());

        let mut bytes = fs::read(cache.path(ContentKey::of(3u8))).unwrap();
        bytes[40] ^= 1;
        fs::write(cache.path(ContentKey::of(3u8)), bytes).unwrap();
        assert_eq!(cache.read(ContentKey::of(3u8)), None);
    }
}
