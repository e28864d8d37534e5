//! What leaves Orogen: shaders with their textures, maps for engines, and meshes.
//!
//! Maps are made and written a band of rows at a time. Each sample has its place on one lattice over the whole world,
//! so tiles agree to the last bit, whichever process makes them.

// From the ground up. A module uses only those in the paragraphs above its own.

mod job;

mod grids;
mod hlsl;
mod ktx;
mod languages;
mod page;
mod placements;
mod presets;
mod simplify;
mod stamp;

mod band;
mod manifest;
mod mesh;

mod gltf;
mod obj;
mod sheet;

mod stream;

mod bakery;

mod maps;
mod shader;
mod wire;

pub use job::{ExportError, Job, Report};
pub use languages::Module;
pub use maps::bake_maps;
pub use presets::Recipe;
pub use shader::{check_shader_files, export_shader};
pub use wire::{bake_wire, wire_to_bake};
