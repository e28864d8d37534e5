//! The picture: the terrain as a cut block under a sky.
//!
//! Shading is deferred. A mesh gives each pixel a position and a footprint; the graph's surface code
//! gives its material and normal; the wired lighting node shades it; haze follows; the samples of a
//! pixel are averaged in HDR, and tone-mapped once. The editor and `orogen render` share all of it.

mod frame;
mod land;
mod mesh;
mod renderer;
mod sky;
mod view;

#[cfg(test)]
mod tests;

pub use land::Land;
pub use renderer::{Channel, Picture, Quality, Renderer, Scene};
pub use view::View;
