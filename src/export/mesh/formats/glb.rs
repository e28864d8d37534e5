//! Writes a mesh and its textures as binary glTF 2.0 (GLB): one node, with one metallic-roughness material.
//!
//! `gltf-json` describes the scene. The binary chunk is streamed from the mesh's own arrays, without a second copy.

use std::io::{self, Write};
use std::path::Path;

use bytemuck::cast_slice;
use glam::{Vec2, Vec3};
use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::material::{NormalTexture, OcclusionTexture, PbrMetallicRoughness};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::texture::{Info, MagFilter, MinFilter, Sampler, WrappingMode};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Buffer, Image, Index, Material, Mesh, Node, Root, Scene, Texture};

use super::{EmbeddedTexture, MeshAsset, MeshWriter};
use crate::export::mesh::terrain_mesh::tangent_of;
use crate::files::{FileError, write_atomically};

pub const WRITER: MeshWriter =
    MeshWriter { title: "GLB, with textures", extensions: &["glb"], embeds_textures: true, write };

/// Chunks and buffer views start at multiples of this many bytes.
const ALIGNMENT: usize = 4;
/// The length in bytes of the file's header and the headers of its two chunks.
const HEADERS_LENGTH: usize = 12 + 2 * 8;

fn write(path: &Path, asset: &MeshAsset<'_>) -> Result<(), FileError> {
    let mesh = asset.mesh;
    let tangents: Vec<[f32; 4]> = mesh.normals.iter().map(|&normal| tangent_of(normal).extend(1.0).into()).collect();
    let uvs: Vec<Vec2> = mesh.uvs().collect();

    let mut glb = GlbBuilder::default();
    let attributes = [
        (Semantic::Positions, glb.add_positions(&mesh.positions)),
        (Semantic::Normals, glb.add_attribute(&mesh.normals, Type::Vec3)),
        (Semantic::Tangents, glb.add_attribute(&tangents, Type::Vec4)),
        (Semantic::TexCoords(0), glb.add_attribute(&uvs, Type::Vec2)),
    ];
    let primitive = Primitive {
        attributes: attributes.into_iter().map(|(semantic, accessor)| (Valid(semantic), accessor)).collect(),
        indices: Some(glb.add_indices(mesh.faces().as_flattened())),
        material: Some(glb.add_material(&asset.name, &asset.embedded_textures)),
        mode: Valid(Mode::Triangles),
        targets: None,
        extensions: None,
        extras: None,
    };
    glb.add_scene(&asset.name, primitive);
    write_atomically(path, |file| glb.finish(file))
}

/// A glTF document whose only buffer is the GLB's binary chunk.
#[derive(Default)]
struct GlbBuilder<'a> {
    root: Root,
    /// The bytes of each buffer view, in order.
    views: Vec<&'a [u8]>,
    /// The length of the views so far, with their padding.
    binary_length: usize,
}

impl<'a> GlbBuilder<'a> {
    fn add_view(&mut self, bytes: &'a [u8], target: Option<Target>) -> Index<View> {
        let view = View {
            buffer: Index::new(0),
            byte_offset: Some(self.binary_length.into()),
            byte_length: bytes.len().into(),
            byte_stride: None,
            target: target.map(Valid),
            name: None,
            extensions: None,
            extras: None,
        };
        self.views.push(bytes);
        self.binary_length += bytes.len().next_multiple_of(ALIGNMENT);
        self.root.push(view)
    }

    fn add_accessor(&mut self, view: Index<View>, count: usize, component: ComponentType, ty: Type) -> Index<Accessor> {
        self.root.push(Accessor {
            buffer_view: Some(view),
            byte_offset: None,
            count: count.into(),
            component_type: Valid(GenericComponentType(component)),
            type_: Valid(ty),
            min: None,
            max: None,
            normalized: false,
            sparse: None,
            name: None,
            extensions: None,
            extras: None,
        })
    }

    /// Each of the values is a vector of `f32`.
    fn add_attribute(&mut self, values: &'a [impl bytemuck::Pod], ty: Type) -> Index<Accessor> {
        let view = self.add_view(cast_slice(values), Some(Target::ArrayBuffer));
        self.add_accessor(view, values.len(), ComponentType::F32, ty)
    }

    /// glTF requires positions to come with their bounding box.
    fn add_positions(&mut self, positions: &'a [Vec3]) -> Index<Accessor> {
        let index = self.add_attribute(positions, Type::Vec3);
        let corner = |pick: fn(Vec3, Vec3) -> Vec3| positions.iter().copied().reduce(pick).unwrap_or_default();
        let accessor = &mut self.root.accessors[index.value()];
        accessor.min = Some(corner(Vec3::min).to_array().into());
        accessor.max = Some(corner(Vec3::max).to_array().into());
        index
    }

    fn add_indices(&mut self, indices: &'a [u32]) -> Index<Accessor> {
        let view = self.add_view(cast_slice(indices), Some(Target::ElementArrayBuffer));
        self.add_accessor(view, indices.len(), ComponentType::U32, Type::Scalar)
    }

    fn add_texture(&mut self, texture: &'a EmbeddedTexture, sampler: Index<Sampler>) -> Index<Texture> {
        let image = Image {
            name: Some(texture.name.clone()),
            buffer_view: Some(self.add_view(&texture.png, None)),
            mime_type: Some(gltf_json::image::MimeType("image/png".into())),
            uri: None,
            extensions: None,
            extras: None,
        };
        let source = self.root.push(image);
        self.root.push(Texture { source, sampler: Some(sampler), name: None, extensions: None, extras: None })
    }

    fn add_material(&mut self, name: &str, textures: &'a [EmbeddedTexture]) -> Index<Material> {
        let sampler = self.root.push(Sampler {
            mag_filter: Some(Valid(MagFilter::Linear)),
            min_filter: Some(Valid(MinFilter::LinearMipmapLinear)),
            wrap_s: Valid(WrappingMode::ClampToEdge),
            wrap_t: Valid(WrappingMode::ClampToEdge),
            ..Sampler::default()
        });
        let [albedo, normal, orm] = std::array::from_fn(|index| self.add_texture(&textures[index], sampler));
        let info = |index| Info { index, tex_coord: 0, extensions: None, extras: None };
        let normal = NormalTexture { index: normal, scale: 1.0, tex_coord: 0, extensions: None, extras: None };
        let occlusion =
            OcclusionTexture { index: orm, strength: Default::default(), tex_coord: 0, extensions: None, extras: None };
        self.root.push(Material {
            name: Some(name.into()),
            pbr_metallic_roughness: PbrMetallicRoughness {
                base_color_texture: Some(info(albedo)),
                metallic_roughness_texture: Some(info(orm)),
                ..PbrMetallicRoughness::default()
            },
            normal_texture: Some(normal),
            occlusion_texture: Some(occlusion),
            ..Material::default()
        })
    }

    fn add_scene(&mut self, name: &str, primitive: Primitive) {
        let primitives = vec![primitive];
        let mesh = Mesh { name: Some(name.into()), primitives, weights: None, extensions: None, extras: None };
        let mesh = self.root.push(mesh);
        let node = self.root.push(Node { name: Some(name.into()), mesh: Some(mesh), ..Node::default() });
        let scene = self.root.push(Scene { nodes: vec![node], name: None, extensions: None, extras: None });
        self.root.scene = Some(scene);
    }

    /// Writes the GLB container: its header, the JSON chunk and the binary chunk.
    fn finish(mut self, file: &mut impl Write) -> io::Result<()> {
        self.root.asset.generator = Some("Orogen".into());
        let byte_length = self.binary_length.into();
        self.root.push(Buffer { byte_length, uri: None, name: None, extensions: None, extras: None });
        let mut json = self.root.to_vec()?;
        json.resize(json.len().next_multiple_of(ALIGNMENT), b' ');

        let too_large = |_| io::Error::other("a GLB holds at most 4 GiB; allow a larger error, or use tiles");
        let length = |bytes: usize| u32::try_from(bytes).map(u32::to_le_bytes).map_err(too_large);
        let version = 2u32.to_le_bytes();
        file.write_all([*b"glTF", version, length(HEADERS_LENGTH + json.len() + self.binary_length)?].as_flattened())?;
        file.write_all([length(json.len())?, *b"JSON"].as_flattened())?;
        file.write_all(&json)?;
        file.write_all([length(self.binary_length)?, *b"BIN\0"].as_flattened())?;
        for bytes in self.views {
            let padding = bytes.len().next_multiple_of(ALIGNMENT) - bytes.len();
            file.write_all(bytes)?;
            file.write_all(&[0; ALIGNMENT][..padding])?;
        }
        Ok(())
    }
}
