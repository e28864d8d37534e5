//! Turns a panic on a worker thread into a GPU device error.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::eval::EvalError;
use crate::gpu::GpuError;

/// wgpu panics in some calls on a device that has been lost. That must cost a picture, and not the artist's work.
pub(super) fn catch_gpu_panic<T>(work: impl FnOnce() -> Result<T, EvalError>) -> Result<T, EvalError> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(GpuError::Device(text.unwrap_or("it gave no reason").into()).into())
    })
}
