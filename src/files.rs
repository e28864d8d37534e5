//! Reading text as people really save it, and writing files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The largest project, node definition or shader file that is read.
const MAX_TEXT_MIB: u64 = 64;

/// How the name of a file starts while it is being written.
const UNFINISHED: &str = ".orogen-";

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read {path}: {source}")]
    Read { path: PathBuf, source: io::Error },
    #[error("cannot write {path}: {source}")]
    Write { path: PathBuf, source: io::Error },
    #[error("{path} is larger than the limit of {MAX_TEXT_MIB} MiB")]
    TooLarge { path: PathBuf },
    #[error("{path}:{line}: this is not UTF-8 or UTF-16 text; if it is a text file, save it as UTF-8")]
    NotText { path: PathBuf, line: usize },
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. Every line comes back ending in `\n`.
pub fn read_text(path: &Path) -> Result<String, FileError> {
    let limit = MAX_TEXT_MIB << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|source| FileError::Read { path: path.into(), source })?;
    if bytes.len() as u64 > limit {
        return Err(FileError::TooLarge { path: path.into() });
    }
    decode(&bytes).map_err(|line| FileError::NotText { path: path.into(), line })
}

/// The error is the number of the first line that does not decode.
pub fn decode(bytes: &[u8]) -> Result<String, usize> {
    // These formats all open with an ASCII character, so a zero beside it betrays unmarked UTF-16.
    let unmarked = match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if malformed {
        let good = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        return Err(good.matches('\n').count() + 1);
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Fills a temporary file beside `path`, then renames it into place. Missing folders are created,
/// a symbolic link is followed, and an existing file keeps its permissions.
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
pub fn sweep(folder: &Path) {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let is_unfinished = |name: &str| name.strip_prefix(UNFINISHED).is_some_and(|random| random.len() == 6);
    for path in entries.filter(|entry| entry.file_name().to_str().is_some_and(is_unfinished)).map(|entry| entry.path())
    {
        if let Ok(file) = OpenOptions::new().write(true).open(&path)
            && file.try_lock().is_ok()
        {
            fs::remove_file(&path).ok();
        }
    }
}

/// Opened by hand because a default temporary file is readable by its owner alone.
fn create_locked(path: &Path) -> io::Result<File> {
    let file = OpenOptions::new().write(true).create_new(true).open(path)?;
    // Where there are no locks, nothing is swept either.
    file.lock().ok();
    // A sweep may have come before the lock. This error asks for another name.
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
    let temporary = tempfile::Builder::new().prefix(UNFINISHED).rand_bytes(6).make_in(folder, create_locked)?;
    let mut writer = BufWriter::new(temporary.as_file());
    fill(&mut writer)?;
    writer.into_inner()?.sync_all()?;
    if let Some(found) = existing {
        temporary.as_file().set_permissions(found.permissions())?;
    }
    temporary.persist(&target)?;
    Ok(())
}

/// The folder that holds `file`: `.` for a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a project in `folder` means by `stored`. Either kind of slash separates folders.
pub fn resolve(folder: &Path, stored: &str) -> PathBuf {
    let literal = folder.join(stored);
    if stored.contains('\\') && !literal.exists() { folder.join(stored.replace('\\', "/")) } else { literal }
}

/// How a project in `folder` stores a reference to `file`: relative where possible, with `/`.
pub fn reference(folder: &Path, file: &Path) -> String {
    let file = real_folder(folder_of(file)).join(file.file_name().unwrap_or_default());
    let relative = pathdiff::diff_paths(&file, real_folder(folder)).unwrap_or(file);
    relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// An absolute path free of links, as far as the folder exists yet.
pub fn real_folder(folder: &Path) -> PathBuf {
    match (fs::canonicalize(folder), folder.file_name()) {
        (Ok(real), _) => real,
        (Err(_), Some(name)) => real_folder(folder_of(folder)).join(name),
        (Err(_), None) => folder.into(),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn every_common_encoding_gives_the_same_text() {
        let text = "Project(\n// горы\n)\n";
        let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            format!("{mark}{text}").encode_utf16().flat_map(order).collect()
        };
        for bytes in [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            utf16("", u16::to_be_bytes),
        ] {
            assert_eq!(decode(&bytes).as_deref(), Ok(text));
        }
    }

    #[test]
    fn a_legacy_code_page_is_refused_with_its_line() {
        assert_eq!(decode(b"one\ntwo \xe9\nthree"), Err(2));
    }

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
    fn a_sweep_takes_what_was_abandoned_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let [abandoned, own, written] =
            [".orogen-Ab12Cd", ".orogen-notes.txt", "a.png"].map(|name| folder.path().join(name));
        [&abandoned, &own].into_iter().for_each(|path| fs::write(path, "half").unwrap());
        write_atomically(&written, |file| {
            sweep(folder.path());
            file.write_all(b"whole")
        })
        .unwrap();
        assert!(!abandoned.exists() && own.exists() && read_text(&written).unwrap() == "whole");
    }

    #[test]
    fn references_are_relative_even_to_a_folder_not_made_yet() {
        let root = tempfile::tempdir().unwrap();
        let file = root.path().join("data/dem.tif");
        assert_eq!(reference(&root.path().join("new/deep"), &file), "../../data/dem.tif");
    }
}
