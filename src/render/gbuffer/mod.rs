//! Fills the G-buffer's materials and normals: by running the graph at every pixel, or from the surface cache.
//!
//! `packing.wgsl` has the layout of a sample.

mod kernels;

mod surface_cache;

#[cfg(test)]
mod tests;

pub use kernels::{GBuffer, PLANET_SURFACE, SURFACE};
pub use surface_cache::SurfaceCache;
