//! Grids of numbers: the files that hold them, and the algorithms that run on them on the CPU.
//!
//! Row 0 is in the north and column 0 in the west. Samples lie on the grid's edges, so a grid of
//! W×H samples spans (W−1)×(H−1) cells.

mod blur;
mod elevation;
mod georeference;
mod grid;
mod horizon;
mod png;
pub mod scan;
mod spline;
mod tiff;
mod voids;

#[cfg(test)]
mod tests;

pub use self::png::write_rgb as write_png;
pub use self::tiff::write_floats as write_tiff;
pub use blur::blur;
pub use elevation::{EXTENSIONS, Elevation, ImportError, Summary, probe, read};
pub use grid::{Grid, TooManyCells, check_size};
pub use horizon::{horizon, sky_view};
pub use scan::{Scan, linear_from_srgb};
pub use spline::{Pyramid, local_coefficients};
pub use voids::fill_voids;
