//! The preset for Unity's Terrain: a 16-bit RAW heightmap that starts in the south, and splat maps.

use glam::DVec2;

use super::{EnginePreset, HeightmapGeometry, ImportSetting, plain};
use crate::document::HeightFormat;
use crate::document::MapKind::{Albedo, Height, Marked, Normal, Occlusion, Splat};
use crate::export::error::{ExportError, refuse};

pub const PRESET: EnginePreset = EnginePreset {
    title: "Unity",
    default_maps: &[Height, Albedo, Normal, Occlusion, Splat, Marked],
    height_formats: &[HeightFormat::Raw],
    terrain_sizes: &[33, 65, 129, 257, 513, 1025, 2049, 4097],
    is_raw_south_first: true,
    check_size,
    import_settings,
    ..plain::PRESET
};

fn check_size(geometry: &HeightmapGeometry) -> Result<Option<String>, ExportError> {
    let Some(side) = geometry.better_size(PRESET.terrain_sizes) else { return Ok(None) };
    refuse(format!("{} takes only squares of 2^n + 1 samples, from 33 to 4097; the nearest is {side}", PRESET.title))
}

fn import_settings(geometry: &HeightmapGeometry, height_range: Option<[f64; 2]>) -> Vec<ImportSetting> {
    let Some([low, high]) = height_range else { return Vec::new() };
    let half_world = geometry.world_size / 2.0;
    let tile_size = geometry.spacing * DVec2::from(geometry.size.map(|count| f64::from(count - 1)));
    vec![
        ImportSetting::Text("Import Raw", "Bit 16, Windows, not flipped"),
        ImportSetting::Numbers("Resolution", vec![geometry.size[0].into()]),
        ImportSetting::Numbers("Terrain Size", vec![tile_size.x, high - low, tile_size.y]),
        // Unity's z runs north, so this is the south-west corner of the north-western tile.
        ImportSetting::Numbers("Position", vec![-half_world.x, low, half_world.y - tile_size.y]),
    ]
}
