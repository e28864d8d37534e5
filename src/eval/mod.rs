//! The evaluator: runs a compiled plan on the GPU, and caches what can be used again.
//!
//! Pipelines are cached by their source. Results are cached by source, values and the results
//! upstream, so an edit redoes only what lies downstream of it.
//!
//! Rasters and cached wires reach a shader the same way: as tiles of power-of-two lattices, in one
//! pool, as in virtual texturing. A shader that misses a tile requests it, and is run again once it is there. So
//! nothing has to predict where a warp will sample, and no raster is too large for a texture.

mod disk_cache;
mod dispatch;
mod error;
mod evaluator;
mod field;
mod kernel;
mod late_tiles;
mod non_finite;
mod operations;
mod raster_cache;
mod sampling;
mod scatter;
mod slicer;
mod texture_sets;
mod tile_pool;

#[cfg(test)]
mod key_tests;
#[cfg(test)]
mod tests;

pub use disk_cache::DiskCache;
pub use error::EvalError;
pub use evaluator::{EvalStatistics, Evaluator, SlotResource};
pub use field::Field;
pub use kernel::Kernel;
pub use late_tiles::LateTiles;
pub use non_finite::NonFinite;
pub use operations::{check_files, check_memory, source_files};
pub use raster_cache::{RasterCache, RasterRecord};
pub use sampling::{PATCH_SIDE, SampleRegion, SurfaceTexel};
pub use scatter::{ChunkCache, Instance, ScatterField};
pub use slicer::DispatchSlicer;
pub use texture_sets::TextureSetLayout;
