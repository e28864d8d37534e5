//! Erosion of heightmaps by rivers, debris, ice, waves and gravity. Each runs from coarse grids to fine ones, or takes
//! its large forms from a grid of fixed size, so that a terrain keeps its landforms at any resolution.

// From the ground up. A module uses only those in the paragraphs above its own.

mod budget;
mod cones;
mod deltas;
mod limits;
mod multigrid;

mod glacier_lines;
mod level;

mod sediment;
mod solver;
mod stream_power;

mod amplification;
mod coast;
mod debris;
mod glaciers;
mod hydraulic;
mod thermal;

#[cfg(test)]
mod tests;

pub use amplification::Amplification;
pub use budget::{ErosionFields, ErosionMaps};
pub use coast::{Coast, CoastMaps};
pub use debris::DebrisFlows;
pub use glaciers::{GlacierMaps, Glaciers};
pub use hydraulic::HydraulicErosion;
pub use thermal::{drift_snow, relax_talus};
