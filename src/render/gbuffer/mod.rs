//! The G-buffer, and the passes that fill in its materials: from the graph at every pixel, or from the surface cache.
//!
//! `geometry.wgsl` and `packing.wgsl` have the layout of its two halves.

// From the ground up. A module uses only those in the paragraphs above its own.

mod targets;
mod tile_residency;

mod surface;

mod surface_cache;

#[cfg(test)]
mod tests;

pub use surface::{evaluate_pixels, evaluate_points};
pub use surface_cache::SurfaceCache;
pub use targets::{FORMATS, GBuffer, GEOMETRY, SURFACES};
