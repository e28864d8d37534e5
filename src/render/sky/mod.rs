//! The sky and aerial perspective, from precomputed scattering tables (after Hillaire 2020).

mod atmosphere;
mod sky_view;

#[cfg(test)]
mod tests;

pub use atmosphere::{AIR_HEIGHT, Atmosphere, EARTH_RADIUS, Medium, TOP};
pub use sky_view::{AerialPerspective, Sky, SkySettings, direction, to_half_floats};
