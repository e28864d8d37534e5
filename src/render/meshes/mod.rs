//! Instanced triangle meshes, which are drawn into the G-buffer after the terrain, and into shadow maps.
//!
//! A mesh's material is a WGSL file that defines `MESH_KIND` and `mesh_surface`, as `instances.wgsl` describes.

// From the ground up. A module uses only those in the paragraphs above its own.

mod mesh;

mod batches;

pub use batches::{GBUFFER_STATE, MeshBatch, MeshDraws, MeshInstance};
pub use mesh::{Mesh, MeshVertex};
