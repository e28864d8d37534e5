//! The preset for programs that read glTF: a mesh with its textures in one GLB, in place of a heightmap.

use super::{EnginePreset, plain};
use crate::document::MapKind::{Albedo, Marked, Normal, Orm};
use crate::document::MeshFormat;

pub const PRESET: EnginePreset = EnginePreset {
    title: "glTF",
    default_maps: &[Albedo, Normal, Orm, Marked],
    default_mesh: Some(MeshFormat::Glb),
    ..plain::PRESET
};
