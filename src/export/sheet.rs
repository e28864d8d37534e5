//! The files of a map set, and how each one's rows come from a band.

use std::collections::HashSet;
use std::sync::Arc;

use glam::Vec3;

use super::band::Band;
use super::mesh::Frames;
use super::presets::Recipe;
use crate::compile::Marked;
use crate::document::{HeightFormat, MapKind, Normals, Target, Type, free_name};
use crate::eval::Texel;
use crate::files::is_device_name;
use crate::raster::{Format, srgb_from_linear};
use crate::wgsl::identifier;

const LINEAR: Format = Format::Png { is_16_bit: false, is_srgb: false };
const SRGB: Format = Format::Png { is_16_bit: false, is_srgb: true };

/// The stems of Orogen's own files.
const RESERVED: [&str; 8] = ["height", "albedo", "normal", "roughness", "occlusion", "metallic", "orm", "terrain"];

/// One raster file.
#[derive(Clone)]
pub struct Sheet {
    pub stem: String,
    pub content: Content,
    pub format: Format,
    pub channels: usize,
    /// For whole numbers: the value of code 0, and the codes in a unit.
    pub coding: Option<[f64; 2]>,
    /// The nodes whose wires it holds, if any, in the order of its channels.
    pub nodes: Vec<String>,
}

#[derive(Clone)]
pub enum Content {
    Height,
    /// A material's own height.
    Relief,
    /// With the relief as a fourth channel.
    Albedo,
    /// East, north or south, and up, with the roughness as a fourth channel.
    Normal(Normals),
    /// In the tangent space of a mesh.
    MeshNormal(Arc<Frames>),
    Roughness,
    Occlusion,
    Metallic,
    Orm,
    /// From this layer on, one to a channel.
    Weights(usize),
    Wire(usize),
}

impl Sheet {
    fn new(stem: &str, content: Content, format: Format, channels: usize) -> Self {
        Self { stem: stem.into(), content, format, channels, coding: Some([0.0, 255.0]), nodes: Vec::new() }
    }

    /// `range` is that of 16-bit heights.
    pub fn all(recipe: &Recipe, range: Option<[f64; 2]>, layers: &[String], marked: &[Marked]) -> Vec<Self> {
        let packed = if recipe.target == Target::Godot { 4 } else { 3 };
        let of_layers = |stem: String, first: usize, channels: usize| Self {
            nodes: layers[first..].iter().take(channels).cloned().collect(),
            ..Self::new(&stem, Content::Weights(first), LINEAR, channels)
        };
        let of_kind = |kind: &MapKind| match kind {
            MapKind::Height => vec![Self::height(recipe, range)],
            MapKind::Albedo => vec![Self::new("albedo", Content::Albedo, SRGB, packed)],
            MapKind::Normal => vec![Self::new("normal", Content::Normal(recipe.normals), LINEAR, packed)],
            MapKind::Roughness => vec![Self::new("roughness", Content::Roughness, LINEAR, 1)],
            MapKind::Occlusion => vec![Self::new("occlusion", Content::Occlusion, LINEAR, 1)],
            MapKind::Metallic => vec![Self::new("metallic", Content::Metallic, LINEAR, 1)],
            MapKind::Orm => vec![Self::new("orm", Content::Orm, LINEAR, 3)],
            MapKind::Weights => {
                (0..layers.len()).map(|at| of_layers(format!("weight_{}", identifier(&layers[at])), at, 1)).collect()
            }
            MapKind::Splat => {
                (0..layers.len()).step_by(4).map(|at| of_layers(format!("splat_{}", at / 4), at, 4)).collect()
            }
            MapKind::Marked => marked.iter().enumerate().map(|(index, marked)| Self::marked(index, marked)).collect(),
        };
        let mut sheets: Vec<Self> = recipe.maps.iter().flat_map(of_kind).collect();
        // Some systems cannot tell names apart by their case.
        let mut taken: HashSet<String> = RESERVED.map(String::from).into();
        for sheet in sheets.iter_mut().filter(|sheet| !sheet.nodes.is_empty()) {
            sheet.stem = free_name(&sheet.stem.to_lowercase(), |stem| taken.contains(stem) || is_device_name(stem));
            taken.insert(sheet.stem.clone());
        }
        sheets
    }

    /// The colour, normal and ORM textures of a glTF material.
    pub fn of_mesh(frames: Frames) -> [Self; 3] {
        [
            Self::new("albedo", Content::Albedo, SRGB, 3),
            Self::new("normal", Content::MeshNormal(frames.into()), LINEAR, 3),
            Self::new("orm", Content::Orm, LINEAR, 3),
        ]
    }

    pub fn of_floats(stem: &str, content: Content, format: Format, channels: usize) -> Self {
        Self { coding: None, ..Self::new(stem, content, format, channels) }
    }

    fn height(recipe: &Recipe, range: Option<[f64; 2]>) -> Self {
        let (content, top) =
            if recipe.is_swatch { (Content::Relief, 65535.0) } else { (Content::Height, recipe.target.top_code()) };
        let (format, channels) = match recipe.height_format {
            HeightFormat::Tif => (Format::Tiff, 1),
            HeightFormat::Exr => (Format::Exr, if recipe.target == Target::Godot { 3 } else { 1 }),
            HeightFormat::Png => (Format::Png { is_16_bit: true, is_srgb: false }, 1),
            HeightFormat::Raw => (Format::Raw { is_south_first: recipe.target == Target::Unity }, 1),
        };
        Self {
            coding: range.map(|[low, high]| [low, top / (high - low)]),
            ..Self::new("height", content, format, channels)
        }
    }

    fn marked(index: usize, Marked { name, wire, format, range }: &Marked) -> Self {
        let (channels, is_16_bit) = (wire.ty.components().unwrap_or(1), &**format == "16_bit_png");
        let floats = |format| Self::of_floats(&identifier(name), Content::Wire(index), format, channels);
        let sheet = match &**format {
            "tiff" => floats(Format::Tiff),
            "exr" => floats(Format::Exr),
            _ => Self {
                coding: Some([
                    range[0].into(),
                    if is_16_bit { 65535.0 } else { 255.0 } / f64::from(range[1] - range[0]),
                ]),
                channels: if channels == 1 { 1 } else { 3 },
                ..floats(Format::Png { is_16_bit, is_srgb: wire.ty == Type::Color })
            },
        };
        Self { nodes: vec![name.clone()], ..sheet }
    }

    /// `tile` is what follows the stem, such as `_x0_y0`.
    pub fn file(&self, tile: &str) -> String {
        let extension = match self.format {
            Format::Tiff | Format::WholeTiff => "tif",
            Format::Exr => "exr",
            Format::Png { .. } => "png",
            Format::Raw { is_south_first: true } => "raw",
            Format::Raw { .. } => "r16",
        };
        format!("{}{tile}.{extension}", self.stem)
    }

    pub fn row(&self, band: &Band, row: usize) -> Vec<f32> {
        let first = (row - band.rows.start) * band.width;
        let mut samples = Vec::with_capacity(band.width * self.channels);
        for column in 0..band.width {
            samples.extend_from_slice(&self.sample(band, first + column, [column, row])[..self.channels]);
        }
        let Some([black, per_unit]) = self.coding else { return samples };
        samples.iter_mut().for_each(|sample| *sample = ((f64::from(*sample) - black) * per_unit) as f32);
        if let Format::Png { is_srgb: true, is_16_bit } = self.format {
            let white = if is_16_bit { 65535.0 } else { 255.0 };
            let colours = samples.chunks_mut(self.channels).flat_map(|pixel| pixel.iter_mut().take(3));
            colours.for_each(|code| *code = white * srgb_from_linear((*code / white).clamp(0.0, 1.0)));
        }
        samples
    }

    fn sample(&self, band: &Band, index: usize, place: [usize; 2]) -> [f32; 4] {
        let texel = || -> &Texel { &band.texels[index] };
        let packed = |normal: Vec3| (0.5 + 0.5 * normal).extend(texel().roughness).into();
        match &self.content {
            Content::Height => [band.heights[index]; 4],
            Content::Relief => [texel().relief; 4],
            Content::Albedo => texel().albedo.extend(texel().relief).into(),
            Content::Normal(convention) => {
                let Vec3 { x, y, z } = texel().normal;
                packed(Vec3::new(x, if *convention == Normals::OpenGl { -z } else { z }, y))
            }
            Content::MeshNormal(frames) => packed(frames.to_tangent_space(place, texel().normal)),
            Content::Roughness => [texel().roughness; 4],
            Content::Occlusion => [texel().occlusion; 4],
            Content::Metallic => [texel().metallic; 4],
            Content::Orm => [texel().occlusion, texel().roughness, texel().metallic, 0.0],
            Content::Weights(first) => std::array::from_fn(|at| {
                band.weights.get(first + at).map_or(0.0, |codes| f32::from(codes[index]) / 255.0)
            }),
            Content::Wire(wire) => {
                let channels = band.wires[*wire].len() / (band.width * band.rows.len());
                std::array::from_fn(|at| if at < channels { band.wires[*wire][index * channels + at] } else { 0.0 })
            }
        }
    }
}
