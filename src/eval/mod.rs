//! Runs plans on the GPU, and keeps what can be used again.
//!
//! Pipelines are cached by their source. Results are cached by source, values and the results
//! upstream, so an edit redoes only what lies downstream of it.
//!
//! Rasters and cached wires reach a shader the same way: as tiles of power-of-two lattices, in one
//! pool. A shader that misses a tile asks for it, and is run again once it is there. So nothing has
//! to predict where a warp will look, and no raster is too large for a texture.

mod disk;
mod dispatch;
mod error;
mod evaluator;
mod field;
mod kernel;
mod non_finite;
mod operations;
mod pool;
mod products;
mod sampling;
mod scans;
mod scatter;

#[cfg(test)]
mod key_tests;
#[cfg(test)]
mod tests;

pub use disk::DiskCache;
pub use dispatch::Pace;
pub use error::EvalError;
pub use evaluator::{Effort, Evaluator, Resource};
pub use field::Field;
pub use kernel::Kernel;
pub use non_finite::NonFinite;
pub use operations::{check_memory, examine, source_files};
pub use products::{Products, Record};
pub use sampling::{PATCH_SIDE, Region, Texel};
pub use scans::ScanArrays;
pub use scatter::{Plots, Scatter, Thing};
