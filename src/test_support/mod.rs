//! Holds the helpers that the unit tests of several modules share.

use std::sync::LazyLock;

use proptest::test_runner::{Config, RngSeed};

use crate::gpu::Gpu;
use crate::project::Project;

/// A project of these nodes, in a world 1 km square.
pub fn project(nodes: &str) -> Project {
    project_with(&format!("nodes: {{\n{nodes}\n}}"))
}

/// A project with these fields in RON, such as `nodes` and `groups`, in a world 1 km square.
pub fn project_with(fields: &str) -> Project {
    Project::parse(&format!("Project(version: 1, world: (size: (1000, 1000)), {fields})"), None).unwrap()
}

/// Fails without an adapter: a GPU test never passes by skipping.
pub fn gpu() -> Gpu {
    static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::new().unwrap());
    GPU.clone()
}

/// Configures proptest to run the same cases every time, and to write no files.
pub fn proptest_config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The largest difference between two lists of the same length. NaN counts as infinite.
pub fn worst_difference(a: &[f32], b: &[f32]) -> f32 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| if (a - b).is_nan() { f32::INFINITY } else { (a - b).abs() }).fold(0.0, f32::max)
}
