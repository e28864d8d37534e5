//! Deferred lighting through the graph's lighting node, with terrain shadows and sky occlusion from horizon maps.

mod shadows;
mod summed_area;

#[cfg(test)]
mod tests;

pub use shadows::{HorizonMap, ShadowCascades};
pub use summed_area::{empty_summed_area_table, summed_area_table};

use crate::eval::Kernel;
use crate::render::pass::shaders;

/// For a flat world with no water or clouds. `frame/elements.rs` has the other variants.
pub static DEFERRED_LIGHTING: Kernel = Kernel {
    code: shaders!(
        "gbuffer/packing.wgsl",
        "gbuffer/inputs.wgsl",
        "gbuffer/surface_point.wgsl",
        "post/tone_mapping.wgsl",
        "sky/aerial_perspective.wgsl",
        "lighting/shadows.wgsl",
        "lighting/summed_area.wgsl",
        "post/composite.wgsl",
        "lighting/deferred.wgsl",
    ),
};
