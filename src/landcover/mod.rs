//! Derives surface layers and land cover from a satellite or aerial image and its elevation. None of it needs a GPU.
//!
//! `fit` turns the image into layers that no longer need it (Dachsbacher, Bolch and Stamminger 2006, §5). `classify`
//! sorts its pixels into land cover by supervised classification (Kuenlin 2018, chapters 3 to 7). `transfer` moves
//! layers from one terrain to another.

// From the ground up. A module uses only those in the paragraphs above its own.

mod color;
mod error;
mod reprojection;
mod statistics;

mod cover_type;
mod imagery;

mod study_area;

mod project_builder;
mod topographic_correction;

pub mod classify;
pub mod fit;
pub mod transfer;

#[cfg(test)]
mod tests;

pub use color::Lab;
pub use cover_type::CoverType;
pub use error::LandCoverError;
pub use study_area::StudyArea;
