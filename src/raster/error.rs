//! The errors of reading a raster file, and the notes that tell the artist what was guessed about one that was read.

use std::io;
use std::path::{Path, PathBuf};

use super::{TooManyCells, check_size};
use crate::memory::{self, OutOfMemory};

/// Peak memory, measured on a float GeoTIFF: the decoded file, the grid with its coarser levels, and the voids.
const IMPORT_BYTES_PER_CELL: u64 = 11;

#[derive(Debug, thiserror::Error)]
#[error("cannot read {path}: {cause}")]
pub struct ImportError {
    pub path: PathBuf,
    cause: ImportFailure,
}

/// What is wrong with a file, without its path.
#[derive(Debug, thiserror::Error)]
pub(super) enum ImportFailure {
    #[error("{}", explain(.0))]
    Io(#[from] io::Error),
    #[error(
        "it is in no format that Orogen reads: GeoTIFF, HGT, ASC, PNG, EXR, JPEG, or samples alone \
         in a .raw, .r16 or .r32"
    )]
    UnknownFormat,
    #[error("the file is damaged or unsupported ({0})")]
    Damaged(String),
    #[error("it is a colour picture, not heights; use an Image file node, or choose an encoding such as brightness")]
    Colour,
    #[error("{0}")]
    Layout(String),
    #[error(transparent)]
    TooLarge(#[from] TooManyCells),
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
    #[error(
        "it holds no texture set; name the pictures with words like color, normal, roughness and height, or choose one"
    )]
    NoSet,
    #[error("it holds several texture sets, such as {0:?} and {1:?}; choose a file of the one you want")]
    SeveralSets(String, String),
}

impl ImportFailure {
    pub fn truncated() -> Self {
        Self::Io(io::ErrorKind::UnexpectedEof.into())
    }

    pub fn damaged(error: impl ToString) -> Self {
        Self::Damaged(error.to_string())
    }

    pub fn at(self, path: &Path) -> ImportError {
        ImportError { path: path.into(), cause: self }
    }
}

/// Every reader calls this with the size in a file's header, before it allocates.
pub(super) fn check_import_size(width: u32, height: u32) -> Result<(), ImportFailure> {
    check_size(width, height)?;
    memory::check_grid("a raster", [width, height], IMPORT_BYTES_PER_CELL)?;
    Ok(())
}

fn explain(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => "the file is cut short".into(),
        io::ErrorKind::NotFound => "there is no such file".into(),
        _ => error.to_string(),
    }
}

/// Something that the artist should know about a result that is no error.
#[derive(Clone, Debug, PartialEq, serde::Deserialize, serde::Serialize)]
pub enum RasterNote {
    /// What was assumed, where the file does not say.
    Guess(String),
    Warning(String),
}
