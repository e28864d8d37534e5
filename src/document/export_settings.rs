//! The export settings that a project keeps. A setting that is `None` is left to the preset.
//!
//! The doc comments on the variants are the command line's help.

use std::collections::BTreeSet;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Export", default, deny_unknown_fields)]
pub struct ExportSettings {
    /// Relative to the project.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub folder: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub preset: ExportTarget,
    /// Samples in each tile.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<[u32; 2]>,
    /// Columns and rows. Without them, the files' names have no numbers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tiles: Option<[u32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub maps: Option<BTreeSet<MapKind>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height_format: Option<HeightFormat>,
    /// The heights of the least and greatest 16-bit codes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub normals: Option<NormalConvention>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mesh: Option<MeshFormat>,
    /// In metres.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mesh_error: Option<f64>,
    /// The format of the lists of trees and rocks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub placements: Option<InstanceListFormat>,
    /// Without one, the editor exports no shader.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shader: Option<ShaderLanguage>,
}

impl ExportSettings {
    pub fn folder(&self) -> &str {
        self.folder.as_deref().unwrap_or("export")
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, ValueEnum)]
#[serde(rename = "Target")]
pub enum ExportTarget {
    /// Float heights, and every map
    #[default]
    Plain,
    /// A 16-bit PNG, a weight for each layer, and DirectX normals
    Unreal,
    /// A 16-bit RAW from the south, and splat maps
    Unity,
    /// An EXR in metres, and maps packed for Terrain3D
    Godot,
    /// A mesh with its textures, as one GLB
    Gltf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize, ValueEnum)]
pub enum MapKind {
    Height,
    Albedo,
    Normal,
    Roughness,
    Occlusion,
    Metallic,
    /// Occlusion, roughness and metallic as red, green and blue
    Orm,
    /// One for each layer
    Weights,
    /// The weights, four to a picture
    Splat,
    /// One for each Map output node
    Marked,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, ValueEnum)]
pub enum HeightFormat {
    /// Floats, in metres
    #[value(alias = "tiff")]
    Tif,
    /// 16 bits
    Png,
    /// 16 bits, little-endian, with no header
    #[value(alias = "r16")]
    Raw,
    /// Floats, in metres
    Exr,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, ValueEnum)]
#[value(rename_all = "lower")]
#[serde(rename = "Normals")]
pub enum NormalConvention {
    /// Y+: green points north
    OpenGl,
    /// Y-: green points south
    DirectX,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, ValueEnum)]
pub enum MeshFormat {
    Glb,
    Obj,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, ValueEnum)]
#[serde(rename = "ListFormat")]
pub enum InstanceListFormat {
    Csv,
    Json,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, ValueEnum)]
#[serde(rename = "Language")]
pub enum ShaderLanguage {
    #[default]
    Wgsl,
    Glsl,
    Hlsl,
    Msl,
    #[value(aliases = ["spv", "spir-v"])]
    Spirv,
}
