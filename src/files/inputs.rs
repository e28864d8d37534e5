//! Keeps a job from replacing a file that it reads.
//!
//! Files are compared by the file system's own identity (device and inode, or volume and index), so neither another
//! spelling, another case nor a link of either kind gets past it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use file_id::FileId;

use super::{FileError, canonical_folder, folder_of};

/// The files that a job reads, and so may not replace.
#[derive(Clone, Debug, Default)]
pub struct ProtectedInputs(HashMap<FileId, ProtectedFile>);

#[derive(Clone, Debug)]
struct ProtectedFile {
    path: PathBuf,
    /// What the file is to the job, as in "the project".
    role: String,
}

impl ProtectedInputs {
    /// `role` completes "which is …", as in "the project". Paths that lead to no file are passed over.
    pub fn add(&mut self, role: &str, paths: impl IntoIterator<Item = impl AsRef<Path>>) {
        for path in paths {
            if let Some(id) = identity(path.as_ref()) {
                self.0.entry(id).or_insert_with(|| ProtectedFile { path: path.as_ref().into(), role: role.into() });
            }
        }
    }

    pub fn extend(&mut self, other: Self) {
        for (id, input) in other.0 {
            self.0.entry(id).or_insert(input);
        }
    }

    /// Lets this one file be replaced.
    pub fn allow(&mut self, path: &Path) {
        if let Some(id) = identity(path) {
            self.0.remove(&id);
        }
    }

    /// Fails if a write to `output` would replace one of them.
    pub fn check(&self, output: &Path) -> Result<(), FileError> {
        match identity(output).and_then(|id| self.0.get(&id)).cloned() {
            Some(ProtectedFile { path, role }) => {
                Err(FileError::ReplacesInput { output: output.into(), input: path, role })
            }
            None => Ok(()),
        }
    }
}

/// A path such as `new/../dem.tif` leads nowhere yet, but does once a write has created its folders.
fn identity(path: &Path) -> Option<FileId> {
    let once_created = || file_id::get_file_id(canonical_folder(folder_of(path)).join(path.file_name()?)).ok();
    file_id::get_file_id(path).ok().or_else(once_created)
}
