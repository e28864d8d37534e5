//! Writes a mesh to disk. Each format is one file here, and one row in [`MeshFormat::writer`].

mod glb;
mod obj;

use std::path::Path;

use clap::ValueEnum;

use super::terrain_mesh::TerrainMesh;
use crate::document::MeshFormat;
use crate::files::FileError;

impl MeshFormat {
    pub fn writer(self) -> &'static MeshWriter {
        match self {
            Self::Glb => &glb::WRITER,
            Self::Obj => &obj::WRITER,
        }
    }
}

pub struct MeshWriter {
    /// The name in the editor.
    pub title: &'static str,
    /// The extension of each file that it writes, with the main one first. The files all have the same stem.
    pub extensions: &'static [&'static str],
    /// Whether textures are to be baked for [`MeshAsset::embedded_textures`].
    pub embeds_textures: bool,
    /// Is given the path of the main file. Each file must be written atomically.
    pub write: fn(&Path, &MeshAsset<'_>) -> Result<(), FileError>,
}

/// Everything that a mesh file can hold.
pub struct MeshAsset<'a> {
    /// The project's name, followed by the tile's suffix.
    pub name: String,
    pub mesh: &'a TerrainMesh,
    /// The albedo, the tangent-space normals, and the packed occlusion, roughness and metallic, in that order. It is
    /// empty unless the writer embeds textures.
    pub embedded_textures: Vec<EmbeddedTexture>,
    /// The name of the albedo map in the same folder, if the map set has one.
    pub albedo_file: Option<String>,
}

pub struct EmbeddedTexture {
    pub name: String,
    pub png: Vec<u8>,
}

/// The names of the files that are written beside a mesh's main file, such as the MTL of an OBJ.
pub fn companion_files(main_file: &str) -> Vec<String> {
    let Some((stem, extension)) = main_file.rsplit_once('.') else { return Vec::new() };
    let formats = MeshFormat::value_variants().iter();
    let others = formats.filter_map(|format| format.writer().extensions.strip_prefix(&[extension]));
    others.flatten().map(|extension| format!("{stem}.{extension}")).collect()
}
