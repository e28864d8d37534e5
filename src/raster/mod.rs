//! Rasters on the CPU: grids of numbers, the file formats that hold them, and the algorithms that run on them.
//!
//! Row 0 is in the north and column 0 in the west. Samples lie on the grid's edges, so a grid of W×H samples spans
//! (W−1)×(H−1) cells. Every result is the same on any number of threads.

// From the ground up. A module uses only those in the paragraphs above its own.

mod falloff;
mod geo_placement;
mod grid;
mod hash;
mod srgb;
mod summed_area;

mod blur;
pub mod brush;
mod despike;
mod distance_transform;
mod drainage;
mod error;
mod horizon;
mod noise;
mod rank_filters;
mod spline_pyramid;
mod void_fill;
mod write;

mod color_transport;
mod guided_drainage;
mod stream_lines;

pub mod alluvial;
pub mod climate;
mod decoded_image;
mod deterrace;
pub mod erosion;
pub mod hydrology;
pub mod layout;

mod display_image;
pub mod import;
mod photo_ramp;

pub mod scan;

#[cfg(test)]
mod filter_tests;
#[cfg(test)]
mod tests;

pub use blur::blur;
pub use color_transport::carry_downhill;
pub use despike::despike;
pub use deterrace::deterrace;
pub use display_image::read_for_display;
pub use distance_transform::signed_distance;
pub use error::{ImportError, RasterNote};
pub use geo_placement::GeoPlacement;
pub use grid::{Grid, TooManyCells, check_size};
pub use horizon::{Surroundings, horizon, horizon_within, shadow_tops_within, sky_view, sky_view_within};
pub use photo_ramp::ramp_from_photo;
pub use rank_filters::{dilate, equalize, median};
pub use scan::ScannedMaterial;
pub use spline_pyramid::{SplinePyramid, local_coefficients};
pub use srgb::{linear_from_srgb, srgb_from_linear};
pub use summed_area::{HeightMoments, SummedAreaTable};
pub use void_fill::{fill_voids, void_mask};
pub use write::{RasterFormat, RasterLayout, write_floats, write_png, write_rows};
