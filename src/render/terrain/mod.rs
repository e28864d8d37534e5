//! The terrain's geometry, which is drawn into the G-buffer: an error-driven quadtree mesh, or a ray marcher.

// From the ground up. A module uses only those in the paragraphs above its own.

mod block;
mod height_source;
mod ray_march;

mod quadtree;

mod culling;
mod detail;
mod framing;
mod height_atlas;

mod clipmap;
mod mesh;

#[cfg(test)]
mod economy_tests;
#[cfg(test)]
mod mesh_tests;
#[cfg(test)]
mod ray_march_tests;

pub use clipmap::{BlockSource, Clipmap, MorphHistory};
#[cfg(test)]
pub use culling::visible_blocks;
pub use detail::DetailGoal;
pub use height_source::HeightSource;
pub use mesh::{MeshRenderer, MeshView};
pub use quadtree::{TerrainBounds, TerrainQuadtree};
pub use ray_march::RayMarcher;
