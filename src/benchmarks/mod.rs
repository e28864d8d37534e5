//! What the programs in `benches/` need from inside the crate. It exists only with the `benchmarks` feature, and is no
//! part of the interface.

mod stages;
mod viewport;

pub use stages::{classifier_times, unvalidated_shader};
pub use viewport::ViewportBenchmark;
