//! The picture: the terrain under a sky, out to the horizon or as a cut block.
//!
//! Shading is deferred. A mesh gives each pixel a position and a footprint; the graph's surface code gives its
//! material and normal, directly or from a cache; the wired lighting node shades it; the air follows; the samples of
//! a pixel are averaged in HDR, and tone-mapped once. The editor and `orogen render` share all of it.

// From the ground up. A module uses only those in the paragraphs above its own.

mod atmosphere;
mod block;
mod clouds;
mod quality;
mod water;

mod land;
mod sky;

mod scene;
mod view;

mod clipmap;
mod filtering;
mod framing;
mod shade;

mod stage;

mod mesh;
mod surfaces;

mod atlas;
mod elements;

mod frame;

mod renderer;

mod outlook;

#[cfg(test)]
mod tests;

pub use land::Land;
pub use outlook::Outlook;
pub use quality::{Preset, Quality, Throttle};
pub use renderer::{Drawn, Picture, Renderer, Shot};
pub use scene::{Channel, Scene};
pub use view::View;
