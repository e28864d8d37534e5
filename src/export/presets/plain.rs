//! The preset for no engine in particular: float heights, and every map. The other presets start from it.

use super::EnginePreset;
use crate::document::MapKind::{Albedo, Height, Marked, Metallic, Normal, Occlusion, Orm, Roughness, Splat, Weights};
use crate::document::{HeightFormat, NormalConvention};

pub const PRESET: EnginePreset = EnginePreset {
    title: "Plain files",
    default_maps: &[Height, Albedo, Normal, Roughness, Occlusion, Metallic, Orm, Weights, Splat, Marked],
    default_normals: NormalConvention::OpenGl,
    default_mesh: None,
    height_formats: &[HeightFormat::Tif, HeightFormat::Png, HeightFormat::Raw, HeightFormat::Exr],
    terrain_sizes: &[],
    top_height_code: 65535.0,
    exr_height_channels: 1,
    is_raw_south_first: false,
    packs_alpha: false,
    check_size: |_| Ok(None),
    import_settings: |_, _| Vec::new(),
};
