//! The renderer: the terrain under a sky, out to the horizon, as a cut block or as a planet.
//!
//! Shading is deferred. A mesh or a ray marcher fills a G-buffer with positions, the graph's surface code adds
//! materials and normals, and trees and rocks are drawn over them. The wired lighting node shades that, and water,
//! clouds and aerial perspective follow. Jittered samples are averaged in HDR and tone-mapped once. `frame/passes.rs`
//! has the order of the passes. The editor and `orogen render` share all of it.
//!
//! Each folder keeps a feature's Rust, shaders and tests together.

// From the ground up. A module uses only those in the paragraphs above its own.

mod channel;
mod quality;
mod settings;
mod sky;

mod view;

mod pass;

mod clouds;
mod planet;
mod post;
mod terrain;
mod water;

mod gbuffer;
mod lighting;
mod scene;

mod scatter;

mod frame;

mod renderer;

mod viewer_settings;

#[cfg(test)]
mod settings_tests;
#[cfg(test)]
mod test_support;

pub use channel::Channel;
pub use frame::{RenderRequest, TerrainGeometry};
pub use planet::PlanetGeometry;
pub use quality::{DynamicResolution, Preset, Quality};
pub use renderer::{RenderedFrame, Renderer, SrgbImage};
pub use scene::Scene;
pub use terrain::TerrainQuadtree;
pub use view::View;
pub use viewer_settings::ViewerSettings;
