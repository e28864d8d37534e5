//! The reasons why an export can fail.

use crate::compile::CompileError;
use crate::eval::EvalError;
use crate::files::FileError;
use crate::raster::{ImportError, TooManyCells};
use crate::task::Cancelled;

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error(transparent)]
    Eval(#[from] EvalError),
    #[error(transparent)]
    Compile(#[from] CompileError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Import(#[from] ImportError),
    #[error(transparent)]
    TooLarge(#[from] TooManyCells),
    /// The request cannot be met. The text tells the user why.
    #[error("{0}")]
    Refused(String),
}

impl From<Cancelled> for ExportError {
    fn from(cancelled: Cancelled) -> Self {
        Self::Eval(cancelled.into())
    }
}

pub(super) fn refuse<T>(reason: impl Into<String>) -> Result<T, ExportError> {
    Err(ExportError::Refused(reason.into()))
}
