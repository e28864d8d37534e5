//! Atomic writes: a temporary file is filled beside the target and then renamed over it, so that a file appears whole
//! or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter};
use std::path::Path;
use std::time::Duration;

use super::{FileError, folder_of};

/// How the name of a file starts while it is being written.
const TEMPORARY_PREFIX: &str = ".orogen-";
const RANDOM_LETTERS: usize = 6;

/// The pause before the first retry of a rename. It doubles each time, for 5 s in all.
const FIRST_PAUSE: Duration = Duration::from_millis(10);
const RETRIES: u32 = 9;

/// Missing folders are created, a symbolic link is followed, and an existing file keeps its permissions.
pub fn write_atomically(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<(), FileError> {
    replace(path, fill).map_err(|source| FileError::Write { path: path.into(), source })
}

pub fn write_bytes(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    write_atomically(path, |file| io::Write::write_all(file, bytes))
}

pub fn write_text(path: &Path, text: &str) -> Result<(), FileError> {
    write_bytes(path, text.as_bytes())
}

/// Removes the unfinished files that killed programs have left in a folder. One that is being written is locked.
pub fn remove_abandoned_writes(folder: &Path) {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let is_unfinished =
        |name: &str| name.strip_prefix(TEMPORARY_PREFIX).is_some_and(|rest| rest.len() == RANDOM_LETTERS);
    for entry in entries.filter(|entry| entry.file_name().to_str().is_some_and(is_unfinished)) {
        let path = entry.path();
        if let Ok(file) = OpenOptions::new().write(true).open(&path)
            && file.try_lock().is_ok()
        {
            fs::remove_file(&path).ok();
        }
    }
}

/// The file is opened by hand because a default temporary file is readable by its owner alone.
fn create_locked(path: &Path) -> io::Result<File> {
    let file = OpenOptions::new().write(true).create_new(true).open(path)?;
    // Where the file system has no locks, no file is removed as abandoned either.
    file.lock().ok();
    // Another process may have removed it as abandoned before the lock. This error makes `tempfile` try another name.
    if path.exists() { Ok(file) } else { Err(io::ErrorKind::AlreadyExists.into()) }
}

fn replace(path: &Path, fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> io::Result<()> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    if existing.as_ref().is_some_and(|found| found.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder = folder_of(&target);
    fs::create_dir_all(folder)?;
    let mut temporary =
        tempfile::Builder::new().prefix(TEMPORARY_PREFIX).rand_bytes(RANDOM_LETTERS).make_in(folder, create_locked)?;
    let mut writer = BufWriter::new(temporary.as_file());
    fill(&mut writer)?;
    writer.into_inner()?.sync_all()?;
    if let Some(found) = existing {
        temporary.as_file().set_permissions(found.permissions())?;
    }
    // Windows enforces locks, so a program that opened the new file at once could not read it.
    if cfg!(windows) {
        temporary.as_file().unlock().ok();
    }
    retry_while(is_held_by_another_program, FIRST_PAUSE, || fs::rename(temporary.path(), &target))?;
    temporary.disable_cleanup(true);
    Ok(())
}

/// On Windows a file cannot be replaced while a virus scanner, a sync client or an engine's importer has it open.
fn is_held_by_another_program(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION))
}

/// Repeats `attempt` with exponential backoff, for as long as it fails because the file is held.
fn retry_while(
    is_held: impl Fn(&io::Error) -> bool,
    first_pause: Duration,
    mut attempt: impl FnMut() -> io::Result<()>,
) -> io::Result<()> {
    for retry in 0..RETRIES {
        match attempt() {
            Err(error) if is_held(&error) => std::thread::sleep(first_pause * (1 << retry)),
            outcome => return outcome,
        }
    }
    attempt().map_err(|error| match is_held(&error) {
        true => io::Error::new(error.kind(), format!("another program seems to have it open ({error})")),
        false => error,
    })
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;
    use crate::files::read_text;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("work.ron");
        write_text(&path, "old").unwrap();
        let failed = write_atomically(&path, |file| {
            file.write_all(b"half of the n")?;
            file.flush()?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(failed.unwrap_err().to_string().contains("work.ron"));
        assert_eq!(read_text(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn only_abandoned_temporary_files_are_removed() {
        let folder = tempfile::tempdir().unwrap();
        let [abandoned, own, written] =
            [".orogen-Ab12Cd", ".orogen-notes.txt", "a.png"].map(|name| folder.path().join(name));
        for path in [&abandoned, &own] {
            fs::write(path, "half").unwrap();
        }
        write_atomically(&written, |file| {
            remove_abandoned_writes(folder.path());
            file.write_all(b"whole")
        })
        .unwrap();
        assert!(!abandoned.exists() && own.exists() && read_text(&written).unwrap() == "whole");
    }

    #[test]
    fn only_a_held_file_is_tried_again_and_not_for_ever() {
        let attempts = |failures: u32, kind: io::ErrorKind| {
            let mut count = 0;
            let is_held = |error: &io::Error| error.kind() == io::ErrorKind::ResourceBusy;
            let outcome = retry_while(is_held, Duration::ZERO, || {
                count += 1;
                if count > failures { Ok(()) } else { Err(kind.into()) }
            });
            (count, outcome.map_err(|error| error.to_string().contains("another program")))
        };
        assert_eq!(attempts(3, io::ErrorKind::ResourceBusy), (4, Ok(())));
        assert_eq!(attempts(99, io::ErrorKind::ResourceBusy), (RETRIES + 1, Err(true)));
        assert_eq!(attempts(99, io::ErrorKind::StorageFull), (1, Err(false)));
    }
}
