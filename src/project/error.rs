//! Defines the one error type of the public interface. It is opaque, so that the modules' own errors can change.

use std::path::PathBuf;

use crate::compile::CompileError;
use crate::document::ReadError;
use crate::eval::EvalError;
use crate::export::ExportError;
use crate::files::FileError;
use crate::gpu::GpuError;
use crate::landcover::LandCoverError;
use crate::raster::ImportError;

/// Why a call failed. Its message names the cause, for a person to read.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(pub(crate) Box<ErrorCause>);

#[derive(Debug, thiserror::Error)]
pub(crate) enum ErrorCause {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{path}{}: {error}", error.position().map(|at| format!(":{}:{}", at.line, at.column)).unwrap_or_default())]
    Unreadable { path: PathBuf, error: ReadError },
    #[error(transparent)]
    Import(#[from] ImportError),
    #[error(transparent)]
    Compile(#[from] CompileError),
    #[error(transparent)]
    Eval(#[from] EvalError),
    #[error(transparent)]
    Land(#[from] LandCoverError),
    #[error(transparent)]
    Export(ExportError),
    /// The request makes no sense. The text tells the user why.
    #[error("{0}")]
    Refused(String),
}

macro_rules! causes {
    ($($cause:ty),*) => {$(
        #[doc(hidden)]
        impl From<$cause> for Error {
            fn from(cause: $cause) -> Self {
                Self(Box::new(cause.into()))
            }
        }
    )*};
}

causes!(ErrorCause, FileError, ImportError, CompileError, EvalError, LandCoverError);

#[doc(hidden)]
impl From<GpuError> for Error {
    fn from(error: GpuError) -> Self {
        EvalError::from(error).into()
    }
}

#[doc(hidden)]
impl From<ExportError> for Error {
    fn from(error: ExportError) -> Self {
        match error {
            ExportError::Eval(error) => error.into(),
            ExportError::Compile(error) => error.into(),
            other => ErrorCause::Export(other).into(),
        }
    }
}

impl Error {
    pub(crate) fn refused(reason: impl Into<String>) -> Self {
        ErrorCause::Refused(reason.into()).into()
    }
}
