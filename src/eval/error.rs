//! Why an evaluation stopped.

use crate::compile::{CompileError, Problem};
use crate::gpu::GpuError;
use crate::memory::OutOfMemory;
use crate::raster::TooManyCells;
use crate::task::Cancelled;

#[derive(Debug, thiserror::Error)]
pub enum EvalError {
    #[error(transparent)]
    Gpu(#[from] GpuError),
    #[error(transparent)]
    Compile(#[from] CompileError),
    /// A file or a shader that one node is to blame for.
    #[error("{0}")]
    Node(Box<Problem>),
    #[error("a small area reads more of its rasters and caches than fits on the GPU; reduce the strength of the warps")]
    TooManyTiles,
    #[error(
        "this software GPU gave up after 65,535 loop iterations for one sample; use fewer octaves, or put a raster node in the chain"
    )]
    LoopLimit,
    #[error("a large raster has yet to be worked out")]
    NotReady,
    #[error("one wire reads more than the limit of {0} scanned sets")]
    TooManyScans(usize),
    #[error(transparent)]
    TooLarge(#[from] TooManyCells),
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl From<Problem> for EvalError {
    fn from(problem: Problem) -> Self {
        Self::Node(problem.into())
    }
}

impl From<Box<Problem>> for EvalError {
    fn from(problem: Box<Problem>) -> Self {
        Self::Node(problem)
    }
}
