//! Bakes the textures that an exported shader binds: one for all its grids, and three for its scanned texture sets.

use std::collections::HashMap;
use std::sync::Arc;

use super::exported_shader::ExportedShader;
use super::grid_texture::{ExportedGrid, pack_grids};
use super::ktx::{KtxTexture, TexelFormat};
use crate::eval::{Evaluator, SlotResource, TextureSetLayout};
use crate::export::error::{ExportError, refuse};
use crate::export::job::ExportJob;
use crate::raster::ScannedMaterial;

const GRIDS: &str = "terrain_grids";
const SCAN_COLORS: &str = "scan_colors";
const SCAN_DATA: &str = "scan_data";
const SCAN_TABLE: &str = "scan_table";
/// The WGSL names of all the bindings that may have a texture.
pub const TEXTURE_BINDINGS: [&str; 4] = [SCAN_COLORS, SCAN_DATA, SCAN_TABLE, GRIDS];

pub type TexturesByBinding = HashMap<&'static str, KtxTexture>;

/// `period` is given for a tileable material. A warning is added for each grid that has lost detail.
pub fn bake_textures(
    evaluator: &mut Evaluator,
    job: ExportJob<'_>,
    shader: &ExportedShader,
    period: Option<f32>,
    warnings: &mut Vec<String>,
) -> Result<TexturesByBinding, ExportError> {
    let inputs = &shader.standalone.inputs;
    let slots: Vec<_> = inputs.grids.iter().map(|(_, slot)| slot).chain(&inputs.scans).cloned().collect();
    let mut grids = Vec::new();
    let mut scans = Vec::new();
    for resource in evaluator.resources(job.network, &slots, job.project_folder, job.task)? {
        match resource {
            SlotResource::Layer(pyramid) => grids.push(ExportedGrid::of_raster(pyramid)),
            SlotResource::Line(table) => grids.push(ExportedGrid::of_line(table)),
            SlotResource::Cache(field) => grids.push(ExportedGrid::of_cached_field(field, period)),
            SlotResource::Scan(scan) => scans.push(scan),
        }
    }
    let mut textures = if scans.is_empty() { HashMap::new() } else { scan_textures(&scans)? };
    if !grids.is_empty() {
        let Some(texture) = pack_grids(&mut grids, evaluator, job.task)? else {
            return refuse("the shader reads more grids than fit in one texture");
        };
        textures.insert(GRIDS, texture);
    }
    for ((node, _), grid) in inputs.grids.iter().zip(&grids) {
        let finest = 2f32.powi(*grid.levels.start());
        if grid.is_cached_field() {
            warnings.push(format!(
                "{node:?} is read so often that it is a texture over the world, with no detail finer than {finest} m"
            ));
        } else if finest > 1.0 {
            warnings.push(format!("a grid of {node:?} is {finest} times coarser, so that all fit in one texture"));
        }
    }
    Ok(textures)
}

/// Each set has three images: one of colour, and two of linear data. A table holds a row of constants for each set.
fn scan_textures(scans: &[Arc<ScannedMaterial>]) -> Result<TexturesByBinding, ExportError> {
    let arrays = TextureSetLayout::of(scans)?;
    let side = 1usize << (arrays.levels - 1);
    let texture_array = |format, images: &[usize]| {
        let mip_level = |level: usize| {
            let layer_length = 4 * (side >> level).pow(2);
            let mut bytes = Vec::new();
            for set in 0..scans.len() {
                for &image in images {
                    match arrays.images(set, level) {
                        Some(all) => bytes.extend_from_slice(all[image].as_flattened()),
                        // This set is too small to have the level.
                        None => bytes.resize(bytes.len() + layer_length, 0),
                    }
                }
            }
            bytes
        };
        let layers = Some((scans.len() * images.len()) as u32);
        KtxTexture { format, size: [side as u32; 2], layers, levels: (0..arrays.levels).map(mip_level).collect() }
    };
    let levels = vec![bytemuck::cast_slice(&arrays.table()).to_vec()];
    let table = KtxTexture { format: TexelFormat::Rgba32Float, size: [scans.len() as u32, 1], layers: None, levels };
    Ok(HashMap::from([
        (SCAN_COLORS, texture_array(TexelFormat::Rgba8UnormSrgb, &[0])),
        (SCAN_DATA, texture_array(TexelFormat::Rgba8Unorm, &[1, 2])),
        (SCAN_TABLE, table),
    ]))
}
