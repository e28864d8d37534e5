//! The picture: the terrain under a sky, out to the horizon, as a cut block or as a planet.
//!
//! Shading is deferred. A mesh or a ray marcher gives each pixel a position and a footprint; the graph's surface code gives its
//! material and normal, directly or from a cache; trees go over it; the wired lighting node shades it; the air follows; the samples of
//! a pixel are averaged in HDR, and tone-mapped once. The editor and `orogen render` share all of it.

// From the ground up. A module uses only those in the paragraphs above its own.

mod atmosphere;
mod bins;
mod block;
mod clouds;
mod quality;
mod water;

mod land;
mod sky;

mod view;

mod globe;

mod scene;

mod clipmap;
mod filtering;
mod framing;
mod shade;
mod shell;

mod stage;

mod crew;
mod mesh;
mod surfaces;

mod atlas;
mod elements;
mod march;
mod thicket;

mod frame;

mod renderer;

mod outlook;

#[cfg(test)]
mod tests;

pub use crew::Shot;
pub use globe::Globe;
pub use land::Land;
pub use outlook::Outlook;
pub use quality::{Preset, Quality, Throttle};
pub use renderer::{Drawn, Picture, Renderer};
pub use scene::{Channel, Scene};
pub use stage::Footing;
pub use view::View;
