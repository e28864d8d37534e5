//! Looks that are learnt from a picture of a real place and its elevation. None of it needs a GPU.
//!
//! `fit` turns the picture into layers that no longer need it (Dachsbacher, Bolch and Stamminger 2006, §5).
//! `classify` sorts its pixels into land cover from examples (Kuenlin 2018, chapters 3 to 7).

// From the ground up. A module uses only those in the paragraphs above its own.

mod color;
mod error;
mod projection;

mod imagery;

mod place;

mod shading;
mod sketch;

pub mod classify;
pub mod fit;
pub mod transfer;

#[cfg(test)]
mod tests;

pub use color::{Cover, Lab};
pub use error::LandError;
pub use place::Place;
