//! Trees and rocks, ray-marched over the ground's G-buffer (after Lei 2024, §3.3). `eval` places them.

mod bins;

mod renderer;

#[cfg(test)]
mod tests;

pub use renderer::{InstanceBins, ScatterRenderer, ScatterView};
