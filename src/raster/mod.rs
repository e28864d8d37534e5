//! Grids of numbers: the files that hold them, and the algorithms that run on them on the CPU.
//!
//! Row 0 is in the north and column 0 in the west. Samples lie on the grid's edges, so a grid of
//! W×H samples spans (W−1)×(H−1) cells. Every result is the same on any number of threads.

mod blur;
pub mod brush;
pub mod climate;
mod drainage;
pub mod erosion;
mod error;
mod grid;
mod horizon;
pub mod import;
mod nearest;
mod picture;
mod placement;
mod repair;
pub mod scan;
mod spline;
mod summed;
mod voids;
pub mod water;
mod write;

#[cfg(test)]
mod tests;

pub use blur::blur;
pub use error::{ImportError, Remark};
pub use grid::{Grid, TooManyCells, check_size};
pub use horizon::{horizon, horizon_within, sky_view, sky_view_within};
pub use nearest::signed_distance;
pub use picture::{linear_from_srgb, srgb_from_linear};
pub use placement::Placement;
pub use repair::{clear_spikes, deterraced};
pub use scan::Scan;
pub use spline::{Pyramid, local_coefficients};
pub use summed::{Moments, SummedArea};
pub use voids::{fill_voids, voids_of};
pub use write::{Format, Layout, write_floats, write_png, write_rows};
