//! Copies custom nodes to the library folder beside a project that is saved somewhere else.

use std::path::{Path, PathBuf};

use super::common;
use super::sources::{self, LibrarySources};
use crate::files::{self, FileError};

/// A selection of the files in one library folder.
pub struct NodeFiles {
    folder: PathBuf,
    /// By path within it, such as `mine/dunes.ron`.
    names: Vec<String>,
}

impl NodeFiles {
    /// Every file in the folder, which includes any textures and notes kept with the nodes.
    pub fn all(folder: &Path) -> Self {
        Self { folder: folder.into(), names: sources::files_below(folder, &mut Vec::new()) }
    }

    /// The files of these kinds, and the shared helpers if there is custom code to call them. Files that replace
    /// built-in ones are left out, because they would change every project beside them.
    pub fn of_kinds(folder: &Path, kinds: &[&str], has_code_groups: bool) -> Self {
        let built_in = LibrarySources::built_in();
        let mut names = Self::all(folder).names;
        names.retain(|name| !built_in.files.contains_key(name));
        let is_of_kind = |name: &String| name.rsplit_once('.').is_some_and(|(kind, _)| kinds.contains(&kind));
        let needs_common = has_code_groups || names.iter().any(is_of_kind);
        names.retain(|name| is_of_kind(name) || needs_common && name.starts_with(common::FOLDER));
        Self { folder: folder.into(), names }
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.names.iter().map(|name| self.folder.join(name))
    }

    /// Never overwrites a file. Returns the conflicts: files in `to` with the same name and different content.
    pub fn copy_to(&self, to: &Path) -> Result<Vec<PathBuf>, FileError> {
        let mut conflicts = Vec::new();
        for (name, source) in self.names.iter().zip(self.paths()) {
            let target = to.join(name);
            if !target.exists() {
                let bytes = std::fs::read(&source).map_err(|error| FileError::Read { path: source, source: error })?;
                files::write_bytes(&target, &bytes)?;
            } else if files::content_hash(&target) != files::content_hash(&source) {
                conflicts.push(target);
            }
        }
        Ok(conflicts)
    }
}
