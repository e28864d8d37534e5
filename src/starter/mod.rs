//! Provides projects to start from: the built-in examples, a blank one, and one made around an elevation file.

mod elevation;
mod examples;

pub use elevation::{Fit, around};
pub use examples::{EXAMPLES, blank, example};
