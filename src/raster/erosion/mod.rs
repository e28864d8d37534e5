//! Hydraulic and thermal erosion of heightmaps. Both run from coarse grids to fine ones, so that a terrain keeps its
//! landforms at any resolution.

// From the ground up. A module uses only those in the paragraphs above its own.

mod alluvial_fans;
mod multigrid;

mod hydraulic;
mod thermal;

pub use hydraulic::{ErosionMaps, HydraulicErosion};
pub use thermal::{drift_snow, relax_talus};
