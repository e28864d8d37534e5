//! The preset for Godot's Terrain3D plug-in: an EXR of heights in metres, and channel-packed albedo and normal maps.

use super::{EnginePreset, HeightmapGeometry, ImportSetting, plain};
use crate::document::HeightFormat;
use crate::document::MapKind::{Albedo, Height, Marked, Normal, Splat};
use crate::export::error::ExportError;

pub const PRESET: EnginePreset = EnginePreset {
    title: "Godot Terrain3D",
    default_maps: &[Height, Albedo, Normal, Splat, Marked],
    height_formats: &[HeightFormat::Exr, HeightFormat::Raw],
    exr_height_channels: 3,
    packs_alpha: true,
    check_size,
    import_settings,
    ..plain::PRESET
};

/// Cells count as square while the ratio of their sides is this close to 1.
const ASPECT_TOLERANCE: f64 = 2e-3;

fn check_size(&HeightmapGeometry { size, spacing, .. }: &HeightmapGeometry) -> Result<Option<String>, ExportError> {
    let [width, height] = size;
    let is_stretched = (spacing.x / spacing.y - 1.0).abs() > ASPECT_TOLERANCE;
    Ok(is_stretched.then(|| {
        let rows = (f64::from(height - 1) * spacing.y / spacing.x).round() + 1.0;
        format!("{} has square cells, and would stretch these; a size of {width}x{rows} keeps the shape", PRESET.title)
    }))
}

fn import_settings(geometry: &HeightmapGeometry, height_range: Option<[f64; 2]>) -> Vec<ImportSetting> {
    let half_world = geometry.world_size / 2.0;
    let mut settings = vec![
        ImportSetting::Numbers("Vertex Spacing", vec![geometry.spacing.x]),
        ImportSetting::Numbers("Import Position", vec![-half_world.x, -half_world.y]),
    ];
    if let Some(range) = height_range {
        settings.push(ImportSetting::Numbers("R16 Range", range.to_vec()));
        settings.push(ImportSetting::Numbers("R16 Size", geometry.size.map(f64::from).to_vec()));
    }
    settings
}
