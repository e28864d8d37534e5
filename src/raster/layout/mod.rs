//! Fits drawn paths and outlines to the land: roads, river channels, lake basins, building pads, ridges and valleys.
//!
//! Each reads a coarse grid of the ground, and gives a [`Line`] of stations rather than a grid. Shaders then shape the
//! land from their distance to that line, so the result is sharp at any scale, and land out of its reach is untouched.

// From the ground up. A module uses only those in the paragraphs above its own.

mod ground;
mod path;
mod strip_tree;

mod bends;
mod grade;
mod line;
mod route;

mod basin;
mod channel;
mod crest;
mod pad;
mod road;
mod sketch;

#[cfg(test)]
mod tests;

pub use basin::Basin;
pub use channel::Channel;
pub use crest::Crest;
pub use ground::{DRY, Ground};
pub use line::{Line, Station};
pub use pad::pad_outline;
pub use path::{Curve, PathPoint, path_table};
pub use road::Road;
pub use sketch::sketched_offsets;
pub use strip_tree::LineTable;
