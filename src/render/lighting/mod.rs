//! Deferred lighting through the graph's lighting node, and the shadows and skylight that it is given.

// From the ground up. A module uses only those in the paragraphs above its own.

mod horizon_map;
mod shadow_maps;
mod summed_area;

mod passes;

#[cfg(test)]
mod tests;

pub use horizon_map::HorizonMap;
pub use passes::{RADIANCE, find_visibility, ground_radiance, light, trace_skylight};
pub use shadow_maps::{ShadowMaps, ShadowView};
pub use summed_area::summed_area_table;
