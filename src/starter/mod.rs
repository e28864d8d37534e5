//! Provides projects to start from: the built-in examples, a blank one, and one made around an elevation file.

mod elevation;
mod examples;

pub use elevation::{ElevationScale, from_elevation_file};
pub use examples::{EXAMPLES, blank, example};
