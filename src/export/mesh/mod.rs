//! Turns a tile of heights into a triangulated irregular network (TIN), and writes that as a mesh file.

// From the ground up. A module uses only those in the paragraphs above its own.

mod simplify;

mod terrain_mesh;

mod formats;

pub use formats::{EmbeddedTexture, MeshAsset, companion_files};
pub use terrain_mesh::{TangentFrames, TerrainMesh};
