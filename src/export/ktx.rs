//! Textures as KTX 2.0 files, uncompressed.

use ktx2::{Format, Header, Index, LevelIndex, dfd};
use serde_json::{Value, json};

pub struct Texture {
    pub format: Texels,
    pub size: [u32; 2],
    /// `None` unless it is an array.
    pub layers: Option<u32>,
    /// The finest first, each with its layers in turn.
    pub levels: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Texels {
    Float,
    FourFloats,
    Bytes,
    SrgbBytes,
}

impl Texture {
    /// The file, and what a host that would rather not parse it needs to know, in WebGPU's words.
    pub fn encoded(&self) -> (Vec<u8>, Value) {
        let (format, name, sample_type) = match self.format {
            Texels::Float => (Format::R32_SFLOAT, "r32float", "unfilterable-float"),
            Texels::FourFloats => (Format::R32G32B32A32_SFLOAT, "rgba32float", "unfilterable-float"),
            Texels::Bytes => (Format::R8G8B8A8_UNORM, "rgba8unorm", "float"),
            Texels::SrgbBytes => (Format::R8G8B8A8_SRGB, "rgba8unorm-srgb", "float"),
        };
        let (basic, type_size) = dfd::Basic::from_format(format).expect("each of these formats has a description");
        let block = dfd::Block::Basic(basic).to_vec();
        let (start, length) = (Header::LENGTH + LevelIndex::LENGTH * self.levels.len(), 4 + block.len() as u32);
        let index = Index {
            dfd_byte_offset: start as u32,
            dfd_byte_length: length,
            kvd_byte_offset: 0,
            kvd_byte_length: 0,
            sgd_byte_offset: 0,
            sgd_byte_length: 0,
        };
        let header = Header {
            format: Some(format),
            type_size,
            pixel_width: self.size[0],
            pixel_height: self.size[1],
            pixel_depth: 0,
            layer_count: self.layers.unwrap_or(0),
            face_count: 1,
            level_count: self.levels.len() as u32,
            supercompression_scheme: None,
            index,
        };
        let mut file = header.as_bytes().to_vec();
        file.resize(start, 0);
        file.extend(length.to_le_bytes().into_iter().chain(block));
        // The coarsest level comes first, and each starts on a whole texel.
        let mut levels = vec![Value::Null; self.levels.len()];
        for (level, texels) in self.levels.iter().enumerate().rev() {
            file.resize(file.len().next_multiple_of(if self.format == Texels::FourFloats { 16 } else { 4 }), 0);
            let (byte_offset, byte_length) = (file.len() as u64, texels.len() as u64);
            let entry = LevelIndex { byte_offset, byte_length, uncompressed_byte_length: byte_length }.as_bytes();
            file[Header::LENGTH + level * LevelIndex::LENGTH..][..entry.len()].copy_from_slice(&entry);
            file.extend_from_slice(texels);
            levels[level] = json!({"offset": byte_offset, "length": byte_length});
        }
        let description = json!({
            "kind": "texture",
            "format": name,
            "sample_type": sample_type,
            "dimension": if self.layers.is_some() { "2d-array" } else { "2d" },
            "size": [self.size[0], self.size[1], self.layers.unwrap_or(1)],
            "levels": levels,
        });
        (file, description)
    }
}
