//! Draws a shader that Orogen has exported, as a Bevy material: Orogen's surface under Bevy's lights.
//!
//! The shader is read at the mesh's world position, so put the exported mesh at the origin, unscaled.

use std::path::Path;

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::pbr::{ExtendedMaterial, MaterialExtension};
use bevy::prelude::*;
use bevy::render::render_resource::{
    AsBindGroup, Extent3d, TextureDataOrder, TextureDimension, TextureFormat, TextureViewDescriptor,
    TextureViewDimension,
};
use bevy::shader::ShaderRef;
use serde_json::Value;

/// An app has one exported shader at a time.
const SHADER: Handle<Shader> = uuid_handle!("5d1c0a52-7f43-4b0e-9a67-3e8b2c94d1f6");

/// Add `MaterialPlugin::<TerrainMaterial>::default()` to the app.
pub type TerrainMaterial = ExtendedMaterial<StandardMaterial, Terrain>;

#[derive(Asset, AsBindGroup, Clone, TypePath)]
pub struct Terrain {
    /// The bits of the exposed values, at the offsets that the manifest gives.
    #[uniform(100)]
    pub parameters: [UVec4; 64],
    #[texture(101, filterable = false)]
    grids: Option<Handle<Image>>,
    #[texture(102, dimension = "2d_array")]
    #[sampler(105)]
    scan_colors: Option<Handle<Image>>,
    #[texture(103, dimension = "2d_array")]
    scan_data: Option<Handle<Image>>,
    #[texture(104, filterable = false)]
    scan_table: Option<Handle<Image>>,
}

impl MaterialExtension for Terrain {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

/// Reads a folder that `orogen export` has written.
pub fn load(folder: &Path, shaders: &mut Assets<Shader>, images: &mut Assets<Image>) -> Result<TerrainMaterial> {
    let manifest: Value = serde_json::from_slice(&std::fs::read(folder.join("manifest.json"))?)?;
    let prefix = manifest["shader"]["prefix"].as_str().ok_or("the manifest describes no shader")?;
    let core = std::fs::read_to_string(folder.join("terrain.wgsl"))?
        .replace("TERRAIN_GROUP = 0", "TERRAIN_GROUP = #{MATERIAL_BIND_GROUP}")
        .replace("TERRAIN_BINDING = 0", "TERRAIN_BINDING = 100");
    let code = include_str!("fragment.wgsl").replace("PREFIX", prefix) + &core;
    shaders.insert(&SHADER, Shader::from_wgsl(code, "orogen/terrain.wgsl"))?;

    let bindings = list(&manifest["shader"]["bindings"]);
    let mut parameters = [UVec4::ZERO; 64];
    for member in bindings.iter().flat_map(|binding| list(&binding["members"])) {
        for (word, value) in
            (number(&member["offset"]) / 4..).zip(list(&member["value"]).iter().filter_map(Value::as_f64))
        {
            let bits = if member["type"] == "i32" { value as i32 as u32 } else { (value as f32).to_bits() };
            parameters.get_mut(word / 4).ok_or("more than 1 KiB of values are exposed")?[word % 4] = bits;
        }
    }
    let mut texture = |name: &str, format| -> Result<_> {
        let Some(binding) = bindings.iter().find(|binding| binding["name"] == name) else { return Ok(None) };
        Ok(Some(images.add(image(&std::fs::read(folder.join(name).with_extension("ktx2"))?, binding, format)?)))
    };
    let extension = Terrain {
        parameters,
        grids: texture("terrain_grids", TextureFormat::R32Float)?,
        scan_colors: texture("scan_colors", TextureFormat::Rgba8UnormSrgb)?,
        scan_data: texture("scan_data", TextureFormat::Rgba8Unorm)?,
        scan_table: texture("scan_table", TextureFormat::Rgba32Float)?,
    };
    Ok(TerrainMaterial { base: StandardMaterial::default(), extension })
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or(0) as usize
}

fn image(file: &[u8], binding: &Value, format: TextureFormat) -> Result<Image> {
    let [width, height, depth_or_array_layers] = [0, 1, 2].map(|axis| number(&binding["size"][axis]) as u32);
    let size = Extent3d { width, height, depth_or_array_layers };
    let level = |level: &Value| file.get(number(&level["offset"])..)?.get(..number(&level["length"]));
    let levels: Vec<&[u8]> =
        list(&binding["levels"]).iter().map(level).collect::<Option<_>>().ok_or("a texture is cut short")?;
    let mut image = Image::new_uninit(size, TextureDimension::D2, format, RenderAssetUsages::RENDER_WORLD);
    (image.data, image.data_order) = (Some(levels.concat()), TextureDataOrder::MipMajor);
    image.texture_descriptor.mip_level_count = levels.len() as u32;
    if binding["dimension"] == "2d-array" {
        let mut sampler = ImageSamplerDescriptor::linear();
        sampler.set_address_mode(ImageAddressMode::Repeat);
        image.sampler = ImageSampler::Descriptor(sampler);
        image.texture_view_descriptor =
            Some(TextureViewDescriptor { dimension: Some(TextureViewDimension::D2Array), ..default() });
    }
    Ok(image)
}
