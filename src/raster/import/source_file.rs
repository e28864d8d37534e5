//! The names of the files that an import reads.

use std::path::{Path, PathBuf};

/// The extensions that a file dialog should offer.
pub const EXTENSIONS: [&str; 14] =
    ["tif", "tiff", "hgt", "zip", "gz", "asc", "png", "exr", "r16", "raw", "r32", "jpg", "jpeg", "webp"];

/// In lower case, and empty if there is none.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A file that an import reads.
pub struct SourceFile {
    pub path: PathBuf,
    /// The part of the path that the result depends on, since a name may say what a file holds or where it lies.
    pub name: String,
}

impl SourceFile {
    pub fn new(path: PathBuf) -> Self {
        Self { name: path.file_name().unwrap_or_default().to_string_lossy().into(), path }
    }
}

impl AsRef<Path> for SourceFile {
    fn as_ref(&self) -> &Path {
        &self.path
    }
}
