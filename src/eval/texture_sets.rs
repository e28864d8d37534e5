//! Uploads the scanned texture sets that a field reads, as the texture arrays of `library/scans.wgsl`.
//!
//! Arrays give hardware filtering with the same four bindings for any number of sets.

use std::sync::Arc;

use wgpu::{TextureFormat, TextureUsages};

use super::EvalError;
use crate::gpu::{Gpu, Resources, TextureDescriptor};
use crate::raster::ScannedMaterial;

/// Each takes two of the 256 layers that every GPU allows.
const MAX_SETS: usize = 128;
/// Above this, the finest levels are left out. Twelve sets of 2048² fit.
const BUDGET: usize = 1 << 30;
/// Three RGBA8 images, and a third more for the mip levels.
const BYTES_PER_TEXEL: usize = 16;

/// The layout of some texture sets in the arrays.
pub struct TextureSetLayout<'a> {
    scans: &'a [Arc<ScannedMaterial>],
    pub levels: usize,
}

impl<'a> TextureSetLayout<'a> {
    /// There must be at least one.
    pub fn of(scans: &'a [Arc<ScannedMaterial>]) -> Result<Self, EvalError> {
        if scans.len() > MAX_SETS {
            return Err(EvalError::TooManyScans(MAX_SETS));
        }
        let affordable = (BUDGET / BYTES_PER_TEXEL / scans.len()).isqrt().ilog2() as usize + 1;
        Ok(Self { scans, levels: scans.iter().map(|scan| scan.levels.len()).max().unwrap_or(1).min(affordable) })
    }

    /// A set's three images at a mip level, unless it is too small to have it. Every set has the coarsest.
    pub fn images(&self, set: usize, level: usize) -> Option<&'a [Vec<[u8; 4]>; 3]> {
        self.scans[set].levels.iter().nth_back(self.levels - 1 - level)
    }

    /// The `ScanFacts` of each set.
    pub fn table(&self) -> Vec<[f32; 4]> {
        let facts = |scan: &Arc<ScannedMaterial>| {
            [self.levels.saturating_sub(scan.levels.len()) as f32, scan.aspect, scan.feature_size, scan.feature_share]
        };
        self.scans.iter().map(facts).collect()
    }
}

#[derive(Clone)]
pub struct TextureSetBindings {
    colors: wgpu::TextureView,
    data: wgpu::TextureView,
    table: wgpu::TextureView,
    sampler: wgpu::Sampler,
}

impl TextureSetBindings {
    pub fn add_to(&self, resources: Resources) -> Resources {
        resources
            .with("scan_colors", &self.colors)
            .with("scan_data", &self.data)
            .with("scan_table", &self.table)
            .with("scan_sampler", &self.sampler)
    }

    pub fn new(gpu: &Gpu, scans: &[Arc<ScannedMaterial>]) -> Result<Self, EvalError> {
        let arrays = TextureSetLayout::of(scans)?;
        let levels = arrays.levels;
        let array = |label, format, layers_each: usize| {
            let layer = TextureDescriptor::new(label, [1 << (levels - 1); 2], format, TextureUsages::COPY_DST);
            gpu.texture(TextureDescriptor { mip_levels: levels as u32, ..layer.with_layers(layers_each * scans.len()) })
        };
        let colors = array("texture set colours", TextureFormat::Rgba8UnormSrgb, 1);
        let data = array("texture set data", TextureFormat::Rgba8Unorm, 2);
        for index in 0..scans.len() {
            for (level, squares) in (0..levels).filter_map(|level| Some((level, arrays.images(index, level)?))) {
                for ((texture, layer), texels) in
                    [(&colors, index), (&data, 2 * index), (&data, 2 * index + 1)].iter().zip(squares)
                {
                    let origin = wgpu::Origin3d { x: 0, y: 0, z: *layer as u32 };
                    let target = wgpu::TexelCopyTextureInfo {
                        mip_level: level as u32,
                        origin,
                        ..texture.texture().as_image_copy()
                    };
                    gpu.write_to(target, texels.len().isqrt() as u32, texels);
                }
            }
            // Sent off set by set, or a copy of them all would wait in memory.
            gpu.submit_writes();
        }
        let table =
            gpu.texture_of("texture set table", [scans.len() as u32, 1], TextureFormat::Rgba32Float, &arrays.table());
        let linear = wgpu::FilterMode::Linear;
        let repeat = wgpu::AddressMode::Repeat;
        let sampler = gpu.sampler(&wgpu::SamplerDescriptor {
            label: Some("texture sets"),
            address_mode_u: repeat,
            address_mode_v: repeat,
            mag_filter: linear,
            min_filter: linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        Ok(Self { colors, data, table, sampler })
    }
}
