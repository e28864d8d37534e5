//! Lists the raster files of a map set, and packs and quantises each one's rows from a band of samples.

use std::collections::HashSet;
use std::sync::Arc;

use glam::Vec3;

use super::row_band::RowBand;
use crate::compile::MapOutputWire;
use crate::document::{HeightFormat, MapKind, NormalConvention, Type, free_name};
use crate::eval::SurfaceTexel;
use crate::export::mesh::TangentFrames;
use crate::export::settings::MapSetSettings;
use crate::files::is_device_name;
use crate::raster::{RasterFormat, srgb_from_linear};
use crate::wgsl::identifier;

const LINEAR_PNG: RasterFormat = RasterFormat::Png { is_16_bit: false, is_srgb: false };
const SRGB_PNG: RasterFormat = RasterFormat::Png { is_16_bit: false, is_srgb: true };

/// The stems of Orogen's own files, which a file that is named after a node may not take.
const RESERVED_STEMS: [&str; 8] =
    ["height", "albedo", "normal", "roughness", "occlusion", "metallic", "orm", "terrain"];

/// One raster file.
#[derive(Clone)]
pub struct MapFile {
    pub stem: String,
    pub content: MapContent,
    pub format: RasterFormat,
    pub channels: usize,
    /// `None` for a file of floats.
    pub quantization: Option<Quantization>,
    /// The nodes whose wires it holds, if any, in the order of its channels.
    pub nodes: Vec<String>,
}

/// A value is stored as the integer code `(value - offset) * codes_per_unit`.
#[derive(Clone, Copy, Debug)]
pub struct Quantization {
    pub offset: f64,
    pub codes_per_unit: f64,
}

#[derive(Clone)]
pub enum MapContent {
    Height,
    /// A material's own height.
    Relief,
    /// A fourth channel, if there is one, holds the material's own height.
    Albedo,
    /// World-space normals: east, north or south, and up. A fourth channel, if there is one, holds the roughness.
    Normal(NormalConvention),
    /// Normals in the tangent space of a mesh.
    MeshNormal(Arc<TangentFrames>),
    Roughness,
    Occlusion,
    Metallic,
    /// Occlusion, roughness and metallic, as red, green and blue.
    Orm,
    /// The weights of consecutive layers, one to a channel.
    LayerWeights {
        first_layer: usize,
    },
    /// The wire with this index in [`RowBand::wires`].
    Wire(usize),
}

impl MapFile {
    fn of_bytes(stem: &str, content: MapContent, format: RasterFormat, channels: usize) -> Self {
        let quantization = Some(Quantization { offset: 0.0, codes_per_unit: 255.0 });
        Self { quantization, ..Self::of_floats(stem, content, format, channels) }
    }

    pub fn of_floats(stem: &str, content: MapContent, format: RasterFormat, channels: usize) -> Self {
        Self { stem: stem.into(), content, format, channels, quantization: None, nodes: Vec::new() }
    }

    /// Lists the files of one tile. `height_range` is for 16-bit heights, and `marked` are the Map output nodes.
    pub fn all(
        settings: &MapSetSettings,
        height_range: Option<[f64; 2]>,
        layers: &[String],
        marked: &[MapOutputWire],
    ) -> Vec<Self> {
        let color_channels = if settings.target.preset().packs_alpha { 4 } else { 3 };
        let linear = |stem, content, channels| vec![Self::of_bytes(stem, content, LINEAR_PNG, channels)];
        let weights = |stem: String, first_layer: usize, channels: usize| Self {
            nodes: layers[first_layer..].iter().take(channels).cloned().collect(),
            ..Self::of_bytes(&stem, MapContent::LayerWeights { first_layer }, LINEAR_PNG, channels)
        };
        let of_kind = |kind: &MapKind| match kind {
            MapKind::Height => vec![Self::heightmap(settings, height_range)],
            MapKind::Albedo => vec![Self::of_bytes("albedo", MapContent::Albedo, SRGB_PNG, color_channels)],
            MapKind::Normal => linear("normal", MapContent::Normal(settings.normals), color_channels),
            MapKind::Roughness => linear("roughness", MapContent::Roughness, 1),
            MapKind::Occlusion => linear("occlusion", MapContent::Occlusion, 1),
            MapKind::Metallic => linear("metallic", MapContent::Metallic, 1),
            MapKind::Orm => linear("orm", MapContent::Orm, 3),
            MapKind::Weights => {
                (0..layers.len()).map(|at| weights(format!("weight_{}", identifier(&layers[at])), at, 1)).collect()
            }
            MapKind::Splat => {
                (0..layers.len()).step_by(4).map(|at| weights(format!("splat_{}", at / 4), at, 4)).collect()
            }
            MapKind::Marked => {
                marked.iter().enumerate().map(|(index, node)| Self::of_map_output(index, node)).collect()
            }
        };
        let mut maps: Vec<Self> = settings.maps.iter().flat_map(of_kind).collect();
        // Some file systems cannot tell names apart by their case.
        let mut taken: HashSet<String> = RESERVED_STEMS.map(String::from).into();
        for map in maps.iter_mut().filter(|map| !map.nodes.is_empty()) {
            map.stem = free_name(&map.stem.to_lowercase(), |stem| taken.contains(stem) || is_device_name(stem));
            taken.insert(map.stem.clone());
        }
        maps
    }

    /// The textures that a mesh file embeds, in the order of `MeshAsset::embedded_textures`.
    pub fn mesh_textures(frames: TangentFrames) -> [Self; 3] {
        [
            Self::of_bytes("albedo", MapContent::Albedo, SRGB_PNG, 3),
            Self::of_bytes("normal", MapContent::MeshNormal(frames.into()), LINEAR_PNG, 3),
            Self::of_bytes("orm", MapContent::Orm, LINEAR_PNG, 3),
        ]
    }

    fn heightmap(settings: &MapSetSettings, height_range: Option<[f64; 2]>) -> Self {
        let preset = settings.target.preset();
        let content = if settings.is_swatch { MapContent::Relief } else { MapContent::Height };
        let top_code = if settings.is_swatch { 65535.0 } else { preset.top_height_code };
        let format = match settings.height_format {
            HeightFormat::Tif => RasterFormat::Tiff,
            HeightFormat::Exr => RasterFormat::Exr,
            HeightFormat::Png => RasterFormat::Png { is_16_bit: true, is_srgb: false },
            HeightFormat::Raw => RasterFormat::Raw { is_south_first: preset.is_raw_south_first },
        };
        let channels = if settings.height_format == HeightFormat::Exr { preset.exr_height_channels } else { 1 };
        let quantization =
            height_range.map(|[low, high]| Quantization { offset: low, codes_per_unit: top_code / (high - low) });
        Self { quantization, ..Self::of_floats("height", content, format, channels) }
    }

    fn of_map_output(index: usize, MapOutputWire { name, wire, format, range }: &MapOutputWire) -> Self {
        let channels = wire.ty.components().unwrap_or(1);
        let floats = |format| Self::of_floats(&identifier(name), MapContent::Wire(index), format, channels);
        let map = match &**format {
            "tiff" => floats(RasterFormat::Tiff),
            "exr" => floats(RasterFormat::Exr),
            png => {
                let is_16_bit = png == "16_bit_png";
                let top_code = if is_16_bit { 65535.0 } else { 255.0 };
                let codes_per_unit = top_code / f64::from(range[1] - range[0]);
                Self {
                    quantization: Some(Quantization { offset: range[0].into(), codes_per_unit }),
                    channels: if channels == 1 { 1 } else { 3 },
                    ..floats(RasterFormat::Png { is_16_bit, is_srgb: wire.ty == Type::Color })
                }
            }
        };
        Self { nodes: vec![name.clone()], ..map }
    }

    /// `tile_suffix` follows the stem, and is either empty or like `_x0_y0`.
    pub fn file_name(&self, tile_suffix: &str) -> String {
        let extension = match self.format {
            RasterFormat::Tiff | RasterFormat::Uint16Tiff => "tif",
            RasterFormat::Exr => "exr",
            RasterFormat::Png { .. } => "png",
            RasterFormat::Raw { is_south_first: true } => "raw",
            RasterFormat::Raw { .. } => "r16",
        };
        format!("{}{tile_suffix}.{extension}", self.stem)
    }

    /// Gives one row of the tile with its channels interleaved. Integer codes are scaled, but not yet rounded.
    pub fn encode_row(&self, band: &RowBand, row: usize) -> Vec<f32> {
        let first = (row - band.rows.start) * band.width;
        let mut samples = Vec::with_capacity(band.width * self.channels);
        for column in 0..band.width {
            samples.extend_from_slice(&self.pixel(band, first + column, [column, row])[..self.channels]);
        }
        let Some(Quantization { offset, codes_per_unit }) = self.quantization else { return samples };
        for sample in &mut samples {
            *sample = ((f64::from(*sample) - offset) * codes_per_unit) as f32;
        }
        if let RasterFormat::Png { is_srgb: true, is_16_bit } = self.format {
            let white = if is_16_bit { 65535.0 } else { 255.0 };
            for code in samples.chunks_mut(self.channels).flat_map(|pixel| pixel.iter_mut().take(3)) {
                *code = white * srgb_from_linear((*code / white).clamp(0.0, 1.0));
            }
        }
        samples
    }

    /// `index` counts within the band, and `position` is the same sample's column and row within the tile.
    fn pixel(&self, band: &RowBand, index: usize, position: [usize; 2]) -> [f32; 4] {
        let texel = || -> &SurfaceTexel { &band.texels[index] };
        let pack_normal = |normal: Vec3| (0.5 + 0.5 * normal).extend(texel().roughness).into();
        match &self.content {
            MapContent::Height => [band.heights[index]; 4],
            MapContent::Relief => [texel().relief; 4],
            MapContent::Albedo => texel().albedo.extend(texel().relief).into(),
            MapContent::Normal(convention) => {
                let Vec3 { x, y, z } = texel().normal;
                pack_normal(Vec3::new(x, if *convention == NormalConvention::OpenGl { -z } else { z }, y))
            }
            MapContent::MeshNormal(frames) => pack_normal(frames.to_tangent_space(position, texel().normal)),
            MapContent::Roughness => [texel().roughness; 4],
            MapContent::Occlusion => [texel().occlusion; 4],
            MapContent::Metallic => [texel().metallic; 4],
            MapContent::Orm => [texel().occlusion, texel().roughness, texel().metallic, 0.0],
            MapContent::LayerWeights { first_layer } => std::array::from_fn(|channel| {
                band.layer_weights.get(first_layer + channel).map_or(0.0, |codes| f32::from(codes[index]) / 255.0)
            }),
            MapContent::Wire(wire) => {
                let samples = &band.wires[*wire];
                let channels = samples.len() / (band.width * band.rows.len());
                std::array::from_fn(
                    |channel| if channel < channels { samples[index * channels + channel] } else { 0.0 },
                )
            }
        }
    }
}
