//! The renderer: the terrain under a sky, out to the horizon, as a cut block or as a planet.
//!
//! Shading is deferred. The terrain and instanced meshes are rasterised into a G-buffer, and the graph's surface code
//! adds materials and normals. The wired lighting node shades that, and water, clouds and aerial perspective follow.
//! Jittered samples are accumulated at rest, and reprojected while the camera moves. `frame/passes.rs` has the list of
//! passes. The editor and `orogen render` share all of it.
//!
//! Each folder keeps a feature's Rust, shaders and tests together.

// From the ground up. A module uses only those in the paragraphs above its own.

mod channel;
mod quality;
mod settings;
mod sky;

mod view;

mod pass;

mod gbuffer;
mod post;

mod meshes;
mod terrain;

mod scene;

mod element;
mod lighting;

mod clouds;
mod planet;
mod scatter;
mod swatch;
mod water;

mod frame;

mod renderer;

#[cfg(any(test, feature = "benchmarks"))]
mod inspection;
mod live;
mod viewer_settings;

#[cfg(test)]
mod settings_tests;
#[cfg(test)]
mod test_support;

pub use channel::Channel;
pub use frame::{RenderRequest, TerrainGeometry};
#[cfg(any(test, feature = "benchmarks"))]
pub use inspection::positions_in;
pub use live::{
    FrameProfile, LiveEvent, LivePicture, LiveRenderer, OrbitProfile, Presentation, QualityGovernor, profile_orbit,
};
pub use planet::PlanetGeometry;
pub use quality::{Preset, Quality};
pub use renderer::{Renderer, SrgbImage};
pub use scene::Scene;
pub use terrain::TerrainQuadtree;
pub use view::View;
pub use viewer_settings::ViewerSettings;
