//! Volumetric clouds and their shadows, by ray marching the graph's density (after Lei 2024, §3.6).
//!
//! `frame/elements.rs` runs `ray_march.wgsl`.

mod layer;

#[cfg(test)]
mod tests;

pub use layer::{CloudLayer, CloudSettings};
