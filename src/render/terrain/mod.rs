//! The terrain's geometry, which gives each pixel its position: an error-driven quadtree mesh, or a ray marcher.

// From the ground up. A module uses only those in the paragraphs above its own.

mod block;
mod height_source;
mod ray_march;

mod quadtree;

mod clipmap;
mod framing;
mod mesh;

#[cfg(test)]
mod mesh_tests;
#[cfg(test)]
mod ray_march_tests;

pub use clipmap::{BlockSource, Clipmap};
pub use height_source::HeightSource;
pub use mesh::{DEPTH_FORMAT, MeshRenderer, VisibleBlocks};
pub use quadtree::{TerrainBounds, TerrainQuadtree};
pub use ray_march::RayMarcher;
