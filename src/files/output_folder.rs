//! Fills a folder without losing what is in it.
//!
//! Orogen keeps a record of the files that it wrote to a folder, with a hash of each. Any other file whose name is
//! needed, or one that has been edited since, is first linked or copied to a backup. The backup is dropped again if the
//! file ends up with the same content, so a write that fails, or that changes nothing, leaves no trace.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::{FileError, ProtectedInputs, canonical_folder, read_text, write_text};
use crate::task::Task;

/// Where a folder that has no manifest keeps its record.
const RECORD_FILE: &str = ".orogen-written.json";

/// The files that Orogen wrote to a folder, by name. One without a hash is Orogen's whatever it holds.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct WrittenFiles(pub BTreeMap<String, Option<String>>);

pub struct OutputFolder<'a> {
    pub path: PathBuf,
    pub written: WrittenFiles,
    inputs: &'a ProtectedInputs,
    /// It receives a warning for each backup that is kept.
    task: &'a Task,
}

impl<'a> OutputFolder<'a> {
    pub fn new(path: &Path, written: WrittenFiles, inputs: &'a ProtectedInputs, task: &'a Task) -> Self {
        let path =
            if path.components().any(|part| part.as_os_str() == "..") { canonical_folder(path) } else { path.into() };
        Self { path, written, inputs, task }
    }

    /// As [`Self::write`], for a folder whose record is in a hidden file.
    pub fn write_recorded<T, E: From<FileError>>(
        path: &Path,
        names: &[String],
        inputs: &ProtectedInputs,
        task: &Task,
        write: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let record = path.join(RECORD_FILE);
        let before: WrittenFiles =
            read_text(&record).ok().and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default();
        let mut folder = OutputFolder::new(path, before.clone(), inputs, task);
        let outcome = folder.write(names, write);
        if folder.written != before {
            write_text(&record, &serde_json::to_string_pretty(&folder.written).unwrap_or_default())?;
        }
        outcome
    }

    /// Fails if a file of one of these names is an input of the job.
    pub fn check(&self, names: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<(), FileError> {
        names.into_iter().try_for_each(|name| self.inputs.check(&self.path.join(name)))
    }

    /// Runs `write`, which may write the files of these names and no others, and records what it wrote.
    pub fn write<T, E: From<FileError>>(
        &mut self,
        names: &[String],
        write: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        self.check(names)?;
        let mut earlier = Vec::new();
        for name in names {
            earlier.push(self.protect(name)?);
        }
        let outcome = write();
        for (name, earlier) in names.iter().zip(earlier) {
            let hash = content_hash(&self.path.join(name));
            let is_changed = hash != earlier.hash;
            if hash.is_some() && (is_changed || outcome.is_ok()) {
                self.written.0.insert(name.clone(), hash);
            }
            if let Some(backup) = earlier.backup.filter(|_| is_changed) {
                let reason = if earlier.was_written {
                    "has been edited since Orogen wrote it"
                } else {
                    "was not written by Orogen"
                };
                let kept = backup.keep();
                let kept = kept.file_name().unwrap_or_default().display();
                self.task.warn(format!("{} {reason}, so it is kept as {kept}", self.path.join(name).display()));
            }
        }
        outcome
    }

    /// Notes what a file holds before it is written, and backs it up unless it is just as Orogen left it.
    fn protect(&self, name: &str) -> Result<EarlierFile, FileError> {
        let path = self.path.join(name);
        let hash = content_hash(&path);
        let recorded = self.written.0.get(name);
        let is_own = recorded.is_some_and(|recorded| recorded.is_none() || *recorded == hash);
        let backup = (path.is_file() && !is_own).then(|| Backup::of(&path)).transpose()?;
        Ok(EarlierFile { hash, was_written: recorded.is_some(), backup })
    }
}

/// The state of a file before a write.
struct EarlierFile {
    hash: Option<String>,
    /// Whether the record says that Orogen wrote it.
    was_written: bool,
    backup: Option<Backup>,
}

/// A second name for a file, which is removed when this is dropped.
struct Backup(Option<PathBuf>);

impl Backup {
    /// `index.html` gets `index.backup.html`, then `index.backup-2.html`, and so on.
    fn of(file: &Path) -> Result<Self, FileError> {
        let extension = file.extension().unwrap_or_default().to_string_lossy();
        let mut number = 1;
        loop {
            let mark = if number == 1 { "backup".into() } else { format!("backup-{number}") };
            let path = file.with_extension(format!("{mark}.{extension}"));
            match link_or_copy(file, &path) {
                Ok(()) => return Ok(Self(Some(path))),
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
                Err(source) => return Err(FileError::Write { path, source }),
            }
        }
    }

    fn keep(mut self) -> PathBuf {
        self.0.take().unwrap_or_default()
    }
}

impl Drop for Backup {
    fn drop(&mut self) {
        // A panic may have come after the file was replaced.
        if let Some(path) = self.0.as_ref().filter(|_| !std::thread::panicking()) {
            fs::remove_file(path).ok();
        }
    }
}

/// Never replaces `to`. A hard link is enough, because writes replace a file and do not change it in place.
fn link_or_copy(from: &Path, to: &Path) -> io::Result<()> {
    let from = fs::canonicalize(from)?;
    fs::hard_link(&from, to).or_else(|_| {
        let mut source = File::open(&from)?;
        let mut copy = File::create_new(to)?;
        io::copy(&mut source, &mut copy).and_then(|_| copy.sync_all()).inspect_err(|_| _ = fs::remove_file(to))
    })
}

/// Gives the XXH3 hash of a file's content, in hexadecimal. `None` for anything but a file that can be read.
pub fn content_hash(path: &Path) -> Option<String> {
    let mut file = path.is_file().then(|| File::open(path).ok())??;
    let mut hasher = Xxh3::new();
    let mut chunk = vec![0; 1 << 16];
    loop {
        match file.read(&mut chunk).ok()? {
            0 => return Some(format!("{:032x}", hasher.digest128())),
            length => hasher.update(&chunk[..length]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backup_stays_only_if_its_file_was_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let names = ["replaced.txt", "same.txt", "unreached.txt"].map(String::from);
        for name in names.iter().map(String::as_str).chain(["replaced.backup.txt"]) {
            fs::write(folder.path().join(name), name).unwrap();
        }
        let task = Task::default();
        let inputs = ProtectedInputs::default();
        let mut output = OutputFolder::new(folder.path(), WrittenFiles::default(), &inputs, &task);
        let outcome = output.write(&names, || {
            write_text(&folder.path().join("replaced.txt"), "new")?;
            write_text(&folder.path().join("same.txt"), "same.txt")?;
            write_text(folder.path(), "a folder cannot be written")
        });
        assert!(outcome.is_err());
        assert_eq!(folder.path().read_dir().unwrap().count(), 5);
        assert_eq!(read_text(&folder.path().join("replaced.backup.txt")).unwrap(), "replaced.backup.txt");
        assert_eq!(read_text(&folder.path().join("replaced.backup-2.txt")).unwrap(), "replaced.txt");
        assert_eq!(Vec::from_iter(output.written.0.keys()), ["replaced.txt"]);
        assert!(matches!(&task.warnings()[..], [only] if only.ends_with("kept as replaced.backup-2.txt")));
    }
}
