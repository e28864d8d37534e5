//! The error type of fitting, classifying and transferring layers.

use crate::files::FileError;
use crate::memory::OutOfMemory;
use crate::raster::ImportError;
use crate::task::Cancelled;

#[derive(Debug, thiserror::Error)]
pub enum LandCoverError {
    #[error(transparent)]
    Import(#[from] ImportError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
    #[error("{0}")]
    Refused(String),
}

pub(super) fn refuse<T>(reason: impl Into<String>) -> Result<T, LandCoverError> {
    Err(LandCoverError::Refused(reason.into()))
}
