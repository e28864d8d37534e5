//! A mesh and its textures as binary glTF 2.0.

use std::io::{self, Write};
use std::path::Path;

use bytemuck::cast_slice;
use glam::{Vec2, Vec3};
use serde_json::{Value, json};

use super::mesh::{Mesh, tangent_of};
use crate::files::{FileError, write_atomically};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;
const LINEAR: u32 = 9729;
const TRILINEAR: u32 = 9987;
const CLAMP: u32 = 33071;

/// The pictures are PNG files: colour, normals, and occlusion with roughness and metallic.
pub fn write(path: &Path, name: &str, mesh: &Mesh, pictures: &[Vec<u8>]) -> Result<(), FileError> {
    let tangents: Vec<[f32; 4]> = mesh.normals.iter().map(|&normal| tangent_of(normal).extend(1.0).into()).collect();
    let uvs: Vec<Vec2> = mesh.uvs().collect();
    let geometry: [&[u8]; 5] = [
        cast_slice(&mesh.positions),
        cast_slice(&mesh.normals),
        cast_slice(&tangents),
        cast_slice(&uvs),
        cast_slice(mesh.faces()),
    ];
    let parts: Vec<&[u8]> = geometry.into_iter().chain(pictures.iter().map(Vec::as_slice)).collect();
    let mut description = description(name, mesh, &parts).to_string();
    description.extend(std::iter::repeat_n(' ', padding(description.len())));
    let binary: usize = parts.iter().map(|part| part.len().next_multiple_of(4)).sum();
    write_atomically(path, |file| {
        let too_large = |_| io::Error::other("a GLB holds at most 4 GiB; allow a larger error, or use tiles");
        let length = |bytes: usize| u32::try_from(bytes).map(u32::to_le_bytes).map_err(too_large);
        let header =
            [*b"glTF", length(2)?, length(28 + description.len() + binary)?, length(description.len())?, *b"JSON"];
        file.write_all(header.as_flattened())?;
        file.write_all(description.as_bytes())?;
        file.write_all([length(binary)?, *b"BIN\0"].as_flattened())?;
        parts
            .iter()
            .try_for_each(|part| file.write_all(part).and_then(|()| file.write_all(&[0; 3][..padding(part.len())])))
    })
}

fn padding(length: usize) -> usize {
    length.next_multiple_of(4) - length
}

fn description(name: &str, mesh: &Mesh, parts: &[&[u8]]) -> Value {
    let (mut views, mut offset) = (Vec::new(), 0);
    for (index, part) in parts.iter().enumerate() {
        let mut view = json!({"buffer": 0, "byteOffset": offset, "byteLength": part.len()});
        if index < 5 {
            view["target"] = if index < 4 { VERTEX_BUFFER } else { INDEX_BUFFER }.into();
        }
        views.push(view);
        offset += part.len().next_multiple_of(4);
    }
    let attribute = |view: usize, ty: &str| json!({"bufferView": view, "componentType": FLOAT, "count": mesh.positions.len(), "type": ty});
    let bound = |pick: fn(Vec3, Vec3) -> Vec3| {
        json!(mesh.positions.iter().copied().reduce(pick).unwrap_or_default().to_array())
    };
    let mut positions = attribute(0, "VEC3");
    (positions["min"], positions["max"]) = (bound(Vec3::min), bound(Vec3::max));
    let indices =
        json!({"bufferView": 4, "componentType": UNSIGNED_INT, "count": 3 * mesh.faces().len(), "type": "SCALAR"});
    let image = |(view, name): (usize, &str)| json!({"name": name, "bufferView": view, "mimeType": "image/png"});
    json!({
        "asset": {"version": "2.0", "generator": "Orogen"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": name, "mesh": 0}],
        "meshes": [{"name": name, "primitives": [{
            "attributes": {"POSITION": 0, "NORMAL": 1, "TANGENT": 2, "TEXCOORD_0": 3},
            "indices": 4,
            "material": 0,
        }]}],
        "materials": [{
            "name": name,
            "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 2}},
            "normalTexture": {"index": 1},
            "occlusionTexture": {"index": 2},
        }],
        "textures": Vec::from_iter((0..3).map(|image| json!({"source": image, "sampler": 0}))),
        "images": Vec::from_iter((5..).zip(["albedo", "normal", "orm"]).map(image)),
        "samplers": [{"magFilter": LINEAR, "minFilter": TRILINEAR, "wrapS": CLAMP, "wrapT": CLAMP}],
        "accessors": [positions, attribute(1, "VEC3"), attribute(2, "VEC4"), attribute(3, "VEC2"), indices],
        "bufferViews": views,
        "buffers": [{"byteLength": offset}],
    })
}
