//! Rasterises the quadtree's blocks as instances of one grid mesh, into the G-buffer or into a shadow map.
//!
//! Each block has a skirt on the two sides that face the eye, which hides the gaps between blocks of different shape.
//! At the edge of a cut block the skirts reach down to the base, and are its walls.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3Swizzles};
use wgpu::{BufferUsages, Face};

use super::block::CELLS;
use super::culling::visible_blocks;
use super::detail::MIN_PROJECTION;
use super::height_atlas::HeightAtlas;
use super::quadtree::{QuadtreeNode, TerrainQuadtree};
use crate::cache::ContentKey;
use crate::eval::EvalError;
use crate::gpu::{Attachments, Gpu, RasterState};
use crate::render::gbuffer::{FORMATS, GBuffer, GEOMETRY};
use crate::render::pass::{PassRecorder, RasterShader, shaders};
use crate::render::quality::Quality;
use crate::render::view::{LightView, View, Window};

const INSTANCES: &[wgpu::VertexBufferLayout<'_>] = &[wgpu::VertexBufferLayout {
    array_stride: size_of::<BlockInstance>() as u64,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![
        0 => Float32x2, 1 => Float32, 2 => Float32, 3 => Uint32, 4 => Float32, 5 => Float32x2
    ],
}];
const STATE: RasterState = RasterState {
    vertex: "terrain_vertex",
    fragment: Some("terrain_fragment"),
    buffers: INSTANCES,
    targets: &[GEOMETRY.format],
    cull_mode: Some(Face::Back),
};

static TERRAIN: RasterShader = RasterShader { label: "terrain", code: shaders!("terrain/mesh.wgsl"), state: STATE };
/// For the channels that show the mesh itself.
static DEBUG: RasterShader = RasterShader {
    label: "terrain mesh view",
    code: shaders!("post/debug_palette.wgsl", "terrain/mesh.wgsl", "terrain/mesh_debug.wgsl"),
    state: RasterState { vertex: "debug_vertex", fragment: Some("debug_fragment"), targets: FORMATS, ..STATE },
};
/// Only the faces that are turned from the light are drawn, so that lit ground cannot shadow itself.
static SHADOW: RasterShader = RasterShader {
    label: "terrain shadow map",
    code: shaders!("view/light_view.wgsl", "terrain/mesh.wgsl"),
    state: RasterState { vertex: "shadow_vertex", fragment: None, targets: &[], cull_mode: Some(Face::Front), ..STATE },
};

/// Along a block's side.
const VERTICES: u16 = CELLS as u16 + 1;
/// A shadow map takes a block whole once its cells are no larger than this many texels.
const SHADOW_CELL_TEXELS: f32 = 4.0;

/// Mirrors `BlockInstance` in `mesh.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct BlockInstance {
    corner: Vec2,
    cell: f32,
    skirt: f32,
    slot: u32,
    morph: f32,
    level_and_error: Vec2,
}

/// The terrain as one frame draws it.
#[derive(Clone, Copy)]
pub struct MeshView<'a> {
    /// The content key of its heights and its edges.
    pub ground: ContentKey,
    pub land: &'a TerrainQuadtree,
    pub view: &'a View,
    pub quality: &'a Quality,
}

impl<'a> MeshView<'a> {
    fn shadow_casters(&self, light: &LightView) -> Vec<&'a QuadtreeNode> {
        let land = self.land;
        let mut casters = Vec::new();
        let mut pending = Vec::from_iter(&land.nodes[..4]);
        while let Some(node) = pending.pop() {
            if land.bounds.overlaps(&node.block) && light.touches(land.bounds.block_box(&node.block)) {
                match node.children.filter(|_| node.block.cell() > SHADOW_CELL_TEXELS * light.texel) {
                    Some(first) => pending.extend(&land.nodes[first..first + 4]),
                    None => casters.extend(node.block.may_face_away_from(light.towards).then_some(node)),
                }
            }
        }
        casters
    }

    fn instance(&self, node: &QuadtreeNode, slot: u32) -> BlockInstance {
        let Self { land, view, quality, .. } = *self;
        let block = &node.block;
        let pixel = view.pixel_size_at(land.bounds.block_box(block));
        // Its neighbours may be coarser or finer, and each is within the tolerance of the true ground. While blocks are
        // still to come, a neighbour may be as coarse as a far ancestor.
        let ancestors = std::iter::successors(Some(node), |node| node.parent.map(|parent| &land.nodes[parent]));
        let coarser = ancestors.take(if land.is_complete { 2 } else { 5 }).map(|node| node.block.vertical_error);
        let tolerance = pixel * quality.tolerance.min(quality.largest_cell);
        BlockInstance {
            corner: block.corner() - view.eye.xz(),
            cell: block.cell(),
            skirt: 3.0 * coarser.fold(0.0, f32::max) + 1.5 * tolerance / MIN_PROJECTION,
            slot,
            morph: node.morph,
            level_and_error: Vec2::new(block.level as f32, block.error / (pixel * quality.tolerance)),
        }
    }
}

pub struct MeshRenderer {
    indices: wgpu::Buffer,
    heights: Option<HeightAtlas>,
}

impl MeshRenderer {
    pub fn new(gpu: &Gpu) -> Self {
        let quad = |first: u16| [first, first + VERTICES, first + 1, first + 1, first + VERTICES, first + VERTICES + 1];
        // The two skirts follow the grid, each as a row of vertices along its top and one along its foot.
        let rows = (0..VERTICES - 1).chain([VERTICES, VERTICES + 2]);
        let indices =
            Vec::from_iter(rows.flat_map(|row| (0..VERTICES - 1).flat_map(move |x| quad(row * VERTICES + x))));
        Self { indices: gpu.buffer_of("terrain block indices", &indices, BufferUsages::INDEX), heights: None }
    }

    /// Clears the G-buffer and draws the terrain into it; with `is_debug`, in colours for the mesh itself. Returns how
    /// many rows at the top are all sky.
    pub fn draw(
        &mut self,
        passes: &mut PassRecorder<'_>,
        gbuffer: &GBuffer,
        mesh: MeshView<'_>,
        window: Window,
        is_debug: bool,
    ) -> Result<u32, EvalError> {
        let blocks = visible_blocks(mesh.land, mesh.view, window, true);
        let shader = if is_debug { &DEBUG } else { &TERRAIN };
        let draw = |attachments: &Attachments<'_>| self.draw_blocks(passes, shader, attachments, mesh, &blocks);
        gbuffer.attach(shader.state.targets.len(), true, draw)?;
        let slopes = blocks.iter().map(|node| mesh.view.steepest_to(mesh.land.bounds.block_box(&node.block)));
        Ok(sky_rows(mesh.view, window.corners(), slopes.fold(f32::MIN, f32::max)))
    }

    /// Clears one cascade of a shadow map and draws the terrain into it. `light_view` must have been published.
    /// Returns whether any block can cast a shadow there.
    pub fn draw_shadow(
        &mut self,
        passes: &mut PassRecorder<'_>,
        depth: &wgpu::TextureView,
        mesh: MeshView<'_>,
        light: &LightView,
    ) -> Result<bool, EvalError> {
        let attachments = Attachments { colors: &[], depth, clears: true };
        let casters = mesh.shadow_casters(light);
        self.draw_blocks(passes, &SHADOW, &attachments, mesh, &casters).map(|()| !casters.is_empty())
    }

    fn draw_blocks(
        &mut self,
        passes: &mut PassRecorder<'_>,
        shader: &'static RasterShader,
        attachments: &Attachments<'_>,
        mesh: MeshView<'_>,
        blocks: &[&QuadtreeNode],
    ) -> Result<(), EvalError> {
        let gpu = passes.context.gpu();
        let heights = HeightAtlas::prepare(&mut self.heights, gpu, mesh.ground, mesh.land);
        let slots = heights.slots_of(gpu, mesh.land, blocks);
        let instances = Vec::from_iter(blocks.iter().zip(slots).map(|(node, slot)| mesh.instance(node, slot)));
        let instances = passes.context.encoder.buffer_of("terrain blocks", &instances, BufferUsages::VERTEX);
        passes.publish("mesh_heights", &heights.texture);
        passes.rasterize(shader.label, &[shader], attachments, |pass, _| {
            pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
            pass.set_vertex_buffer(0, instances.slice(..));
            pass.draw_indexed(0..self.indices.size() as u32 / 2, 0, 0..blocks.len() as u32);
        })
    }
}

/// How many rows of a rectangle see nothing below this slope, with one to spare for the jitter.
fn sky_rows(view: &View, [first, last]: [Vec2; 2], slope: f32) -> u32 {
    let is_above = |row: &u32| {
        let rays = [0.0, 0.5 * view.size.x].map(|x| view.ray(Vec2::new(x, first.y + *row as f32 + 2.0)));
        rays.iter().all(|ray| ray.y > slope * ray.xz().length())
    };
    (0..(last.y - first.y) as u32).take_while(is_above).count() as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn an_instance_has_the_shaders_layout() {
        let files = [include_str!("mesh.wgsl")];
        assert_layout!(BlockInstance, "BlockInstance", files; corner, cell, skirt, slot, morph, level_and_error);
    }
}
