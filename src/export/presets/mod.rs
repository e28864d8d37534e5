//! Describes what each engine wants from a map set. Each preset is one file here, and one row in [`Target::preset`].
//!
//! A preset starts from [`plain::PRESET`] and states only what differs. No other code asks which engine it exports for.

mod gltf;
mod godot;
mod plain;
mod unity;
mod unreal;

use std::collections::BTreeSet;

use glam::DVec2;

use super::error::ExportError;
use crate::document::{ExportTarget, HeightFormat, MapKind, MeshFormat, NormalConvention};

impl ExportTarget {
    pub fn preset(self) -> &'static EnginePreset {
        match self {
            Self::Plain => &plain::PRESET,
            Self::Unreal => &unreal::PRESET,
            Self::Unity => &unity::PRESET,
            Self::Godot => &godot::PRESET,
            Self::Gltf => &gltf::PRESET,
        }
    }

    pub fn title(self) -> &'static str {
        self.preset().title
    }

    pub fn terrain_sizes(self) -> &'static [u32] {
        self.preset().terrain_sizes
    }

    pub fn height_formats(self) -> &'static [HeightFormat] {
        self.preset().height_formats
    }

    pub fn default_maps(self) -> BTreeSet<MapKind> {
        self.preset().default_maps.iter().copied().collect()
    }
}

pub struct EnginePreset {
    /// The name in the editor and in messages.
    pub title: &'static str,
    pub default_maps: &'static [MapKind],
    pub default_normals: NormalConvention,
    /// The mesh that is written even if the user asks for none.
    pub default_mesh: Option<MeshFormat>,
    /// The formats in which the engine can read heights. The first is the default.
    pub height_formats: &'static [HeightFormat],
    /// The sides, in samples, of the square terrains that the engine is made for. Empty if any size will do.
    pub terrain_sizes: &'static [u32],
    /// The 16-bit code that would stand for the top of the height range.
    pub top_height_code: f64,
    /// The number of channels in which an EXR repeats the height.
    pub exr_height_channels: usize,
    /// Whether the first row of a RAW heightmap is the southern one.
    pub is_raw_south_first: bool,
    /// Whether the albedo map has the material's height as its alpha, and the normal map has the roughness.
    pub packs_alpha: bool,
    /// Fails if the engine cannot import a heightmap of this size, and gives a warning if it would distort it.
    pub check_size: fn(&HeightmapGeometry) -> Result<Option<String>, ExportError>,
    /// Lists what to type into the engine's import dialog. The second argument is the range of heights in metres, if
    /// they are stored as 16-bit integers.
    pub import_settings: fn(&HeightmapGeometry, Option<[f64; 2]>) -> Vec<ImportSetting>,
}

/// The dimensions of an exported heightmap. Each is given from west to east, and then from north to south.
pub struct HeightmapGeometry {
    /// The number of samples in one tile.
    pub size: [u32; 2],
    /// The distance between samples, in metres.
    pub spacing: DVec2,
    /// The size of all the tiles together, in metres. The world is centred on the origin.
    pub world_size: DVec2,
}

impl HeightmapGeometry {
    /// The closest of an engine's square sizes. `None` if the heightmap already has that size.
    fn better_size(&self, terrain_sizes: &[u32]) -> Option<u32> {
        let [width, height] = self.size;
        let nearest = terrain_sizes.iter().copied().min_by_key(|side| side.abs_diff(width.max(height)));
        nearest.filter(|&side| self.size != [side; 2])
    }
}

/// One field of an engine's import dialog, under the engine's own label.
pub enum ImportSetting {
    /// It is printed, and is also in the manifest for scripts to read.
    Numbers(&'static str, Vec<f64>),
    /// It is only printed.
    Text(&'static str, &'static str),
}
