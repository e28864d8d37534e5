//! Water: Gerstner waves from a wind spectrum, with absorption, refraction, sun glitter and screen-space reflections.
//!
//! `surface.wgsl` finds the surface, `seabed.wgsl` adapts the lighting of the ground under it, and `shading.wgsl`
//! shades it. `frame/elements.rs` runs them.

mod spectrum;

#[cfg(test)]
mod tests;

pub use spectrum::{WaterSettings, WaveSpectrum};
