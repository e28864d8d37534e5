//! A whole planet: the flat world's graph on six stereographic charts, ray-marched, under a spherical atmosphere.
//!
//! Its shaders override those parts of the flat world's shaders that assume a level ground.

mod geometry;

mod atmosphere;

#[cfg(test)]
mod tests;

pub use atmosphere::atmosphere_tables;
pub use geometry::{PlanetGeometry, PlanetSettings};
