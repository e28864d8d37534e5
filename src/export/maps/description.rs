//! Describes a baked map set twice: as figures for the user, and as the manifest's `maps` part for scripts.

use serde_json::{Map, Value, json};

use super::baker::{BakeStatistics, MapSetBaker};
use super::map_file::{MapContent, MapFile};
use super::tile_stamp::SUFFIX_PATTERN;
use crate::document::NormalConvention;
use crate::export::manifest::widen_as_decimal;
use crate::export::presets::ImportSetting;
use crate::raster::RasterFormat;

/// Gives labels with their values: the dimensions of what was baked, and then what to type into the engine.
pub fn figures(baker: &MapSetBaker<'_>, statistics: &BakeStatistics) -> Vec<(String, String)> {
    let settings = baker.settings;
    let mut figures = Vec::new();
    let mut add = |label: &str, value: String| figures.push((label.to_owned(), value));
    if settings.is_swatch {
        add("Tile", format!("{} m square", swatch_period(baker)));
        add("Height", format!("spans {} m", statistics.material_depth));
    } else {
        add("Cells", format!("{} m", join_numbers(&settings.spacing().to_array(), " by ")));
        if let Some(range) = baker.height_range {
            add("Heights", format!("{} m", join_numbers(&range, " to ")));
        }
        if statistics.triangles > 0 {
            add("Mesh", format!("{} triangles, within {} m", statistics.triangles, settings.mesh_error));
        }
    }
    for setting in settings.import_settings(baker.height_range) {
        let (label, value) = match setting {
            ImportSetting::Numbers(label, numbers) => (label, join_numbers(&numbers, ", ")),
            ImportSetting::Text(label, text) => (label, text.into()),
        };
        add(&format!("{:?}: {label}", settings.target), value);
    }
    figures
}

pub fn manifest_part(baker: &MapSetBaker<'_>, statistics: &BakeStatistics) -> Value {
    let settings = baker.settings;
    let tile_suffix = if settings.tiles.is_some() { SUFFIX_PATTERN } else { "" };
    let mut part = json!({
        "preset": format!("{:?}", settings.target).to_lowercase(),
        "size": settings.size,
        "tiles": settings.tiles,
        "files": Vec::from_iter(baker.maps.iter().map(|map| manifest_entry(map, tile_suffix))),
    });
    if settings.is_swatch {
        part["period_m"] = swatch_period(baker).into();
        part["depth_m"] = widen_as_decimal(statistics.material_depth).into();
        return part;
    }
    let mut engine = Map::new();
    for setting in settings.import_settings(baker.height_range) {
        if let ImportSetting::Numbers(label, numbers) = setting {
            engine.insert(label.to_lowercase().replace(' ', "_"), numbers.into());
        }
    }
    let mesh_files = settings.mesh_files(tile_suffix);
    part["cell_size_m"] = json!(settings.spacing().to_array());
    part["height_range_m"] = json!(baker.height_range);
    part["engine"] = engine.into();
    part["mesh"] = json!(mesh_files.first().map(|file| json!({"file": file, "error_m": settings.mesh_error})));
    part
}

fn manifest_entry(map: &MapFile, tile_suffix: &str) -> Value {
    let channels: Vec<&str> = match map.content {
        MapContent::Height | MapContent::Relief => vec!["height"; map.channels],
        MapContent::Albedo => vec!["red", "green", "blue", "material height"],
        MapContent::Normal(NormalConvention::DirectX) => vec!["east", "south", "up", "roughness"],
        MapContent::Normal(_) | MapContent::MeshNormal(_) => vec!["east", "north", "up", "roughness"],
        MapContent::Roughness | MapContent::Occlusion | MapContent::Metallic => vec![&map.stem],
        MapContent::Orm => vec!["occlusion", "roughness", "metallic"],
        MapContent::LayerWeights { .. } => map.nodes.iter().map(String::as_str).collect(),
        MapContent::Wire(_) => vec![&map.nodes[0]; map.channels],
    };
    let sample_type = match map.format {
        RasterFormat::Tiff | RasterFormat::Exr => "float32",
        RasterFormat::Png { is_16_bit: false, .. } => "uint8",
        RasterFormat::Png { .. } | RasterFormat::Uint16Tiff | RasterFormat::Raw { .. } => "uint16",
    };
    let first_row = if matches!(map.format, RasterFormat::Raw { is_south_first: true }) { "south" } else { "north" };
    let quantization = map.quantization.filter(|_| !matches!(map.content, MapContent::Normal(_)));
    json!({
        "file": map.file_name(tile_suffix),
        "channels": &channels[..channels.len().min(map.channels)],
        "samples": sample_type,
        "srgb": matches!(map.format, RasterFormat::Png { is_srgb: true, .. }),
        "first_row": first_row,
        "coding": quantization.map(|it| json!({"offset": it.offset, "scale": 1.0 / it.codes_per_unit})),
    })
}

/// Prints them at the precision of `f32`.
fn join_numbers(numbers: &[f64], separator: &str) -> String {
    Vec::from_iter(numbers.iter().map(|&number| (number as f32).to_string())).join(separator)
}

/// The distance in metres after which a tileable material repeats.
fn swatch_period(MapSetBaker { all_tiles, .. }: &MapSetBaker<'_>) -> f64 {
    widen_as_decimal(all_tiles.step[0] * all_tiles.size[0] as f32)
}
