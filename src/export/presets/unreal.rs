//! The preset for Unreal Engine's Landscape: 16-bit heights, a weight map for each layer, and DirectX normals.

use super::{EnginePreset, HeightmapGeometry, ImportSetting, plain};
use crate::document::MapKind::{Albedo, Height, Marked, Normal, Orm, Weights};
use crate::document::{HeightFormat, NormalConvention};
use crate::export::error::ExportError;

pub const PRESET: EnginePreset = EnginePreset {
    title: "Unreal Engine",
    default_maps: &[Height, Albedo, Normal, Orm, Weights, Marked],
    default_normals: NormalConvention::DirectX,
    height_formats: &[HeightFormat::Png, HeightFormat::Raw],
    terrain_sizes: &[127, 253, 505, 1009, 2017, 4033, 8129],
    // Unreal puts the middle of the range at 32,768.
    top_height_code: 65536.0,
    check_size,
    import_settings,
    ..plain::PRESET
};

const CENTIMETRES_PER_METRE: f64 = 100.0;
/// At a Z scale of 1, the 16-bit codes span this many centimetres.
const UNSCALED_HEIGHT_SPAN: f64 = 512.0;

fn check_size(geometry: &HeightmapGeometry) -> Result<Option<String>, ExportError> {
    let [width, height] = geometry.size;
    Ok(geometry.better_size(PRESET.terrain_sizes).map(|side| {
        format!(
            "{} will pad or resample {width} x {height} samples; the nearest size that it takes as it is is {side}",
            PRESET.title
        )
    }))
}

fn import_settings(geometry: &HeightmapGeometry, height_range: Option<[f64; 2]>) -> Vec<ImportSetting> {
    let Some([low, high]) = height_range else { return Vec::new() };
    let middle = CENTIMETRES_PER_METRE / 2.0 * (low + high);
    let spacing = CENTIMETRES_PER_METRE * geometry.spacing;
    let z_scale = (high - low) * CENTIMETRES_PER_METRE / UNSCALED_HEIGHT_SPAN;
    vec![
        ImportSetting::Numbers("Location", vec![0.0, 0.0, middle]),
        ImportSetting::Numbers("Scale", vec![spacing.x, spacing.y, z_scale]),
    ]
}
