//! Encodes textures as uncompressed KTX 2.0 files.

use ktx2::{Format, Header, Index, LevelIndex, dfd};
use serde_json::{Value, json};

pub struct KtxTexture {
    pub format: TexelFormat,
    pub size: [u32; 2],
    /// The number of layers. `None` unless it is an array.
    pub layers: Option<u32>,
    /// The bytes of each mip level, with the finest first. Each holds its layers in turn.
    pub levels: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum TexelFormat {
    R32Float,
    Rgba32Float,
    Rgba8Unorm,
    Rgba8UnormSrgb,
}

pub struct KtxFile {
    pub bytes: Vec<u8>,
    /// What a host needs to load the file without parsing it, in WebGPU's terms.
    pub description: Value,
}

impl KtxTexture {
    pub fn encode(&self) -> KtxFile {
        let (format, name, sample_type) = match self.format {
            TexelFormat::R32Float => (Format::R32_SFLOAT, "r32float", "unfilterable-float"),
            TexelFormat::Rgba32Float => (Format::R32G32B32A32_SFLOAT, "rgba32float", "unfilterable-float"),
            TexelFormat::Rgba8Unorm => (Format::R8G8B8A8_UNORM, "rgba8unorm", "float"),
            TexelFormat::Rgba8UnormSrgb => (Format::R8G8B8A8_SRGB, "rgba8unorm-srgb", "float"),
        };
        let (basic, type_size) = dfd::Basic::from_format(format).expect("each of these formats has a description");
        let block = dfd::Block::Basic(basic).to_vec();
        let descriptor_offset = Header::LENGTH + LevelIndex::LENGTH * self.levels.len();
        let descriptor_length = 4 + block.len() as u32;
        let index = Index {
            dfd_byte_offset: descriptor_offset as u32,
            dfd_byte_length: descriptor_length,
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
        file.resize(descriptor_offset, 0);
        file.extend(descriptor_length.to_le_bytes().into_iter().chain(block));
        // The coarsest level comes first, and each starts on a whole texel.
        let mut levels = vec![Value::Null; self.levels.len()];
        let texel_length = if self.format == TexelFormat::Rgba32Float { 16 } else { 4 };
        for (level, texels) in self.levels.iter().enumerate().rev() {
            file.resize(file.len().next_multiple_of(texel_length), 0);
            let byte_offset = file.len() as u64;
            let byte_length = texels.len() as u64;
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
        KtxFile { bytes: file, description }
    }
}
