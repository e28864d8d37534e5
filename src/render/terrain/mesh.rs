//! Rasterises the quadtree's blocks as instances of one grid mesh, with reversed Z, into the position buffer.
//!
//! Each block has a skirt, which hides the gaps between blocks of different shape. At the edge of a cut block
//! the skirts reach down to the base, and are its walls.

use std::borrow::Cow;
use std::sync::{LazyLock, OnceLock};

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3Swizzles};
use rayon::prelude::*;
use wgpu::{BufferUsages, TextureFormat};

use super::block::CELLS;
use super::quadtree::{QuadtreeNode, TerrainQuadtree};
use crate::gpu::{BindingTable, Gpu, GpuError, Resources};
use crate::render::pass::{POSITION_FORMAT, link, shaders};
use crate::render::quality::Quality;
use crate::render::view::{FrameUniforms, View};
use crate::wgsl::SharedScope;

static CODE: LazyLock<SharedScope> = shaders!("post/debug_palette.wgsl", "terrain/mesh.wgsl");

pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// These are mirrored in `terrain/mesh.wgsl`.
const BALL_BLOCKS: [u8; 2] = [8, 4];
const HEIGHTS_ACROSS: usize = 4096;
const BLOCK_HEIGHTS: usize = (CELLS + 1) * (CELLS + 1);
/// The vertices along a block's side, with one more at each end for the skirt.
const VERTICES: u16 = CELLS as u16 + 3;

/// Mirrors `BlockInstance` in `terrain/mesh.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct BlockInstance {
    corner: Vec2,
    cell: f32,
    skirt: f32,
    coords: Vec2,
    level_and_error: Vec2,
}

pub struct MeshRenderer {
    position_pipeline: OnceLock<MeshPipeline>,
    /// For the channels that show the mesh itself.
    debug_pipeline: OnceLock<MeshPipeline>,
    indices: wgpu::Buffer,
}

struct MeshPipeline {
    pipeline: wgpu::RenderPipeline,
    bindings: BindingTable,
}

/// The blocks that may show in a rectangle of the picture.
pub struct VisibleBlocks {
    instances: wgpu::Buffer,
    heights: wgpu::TextureView,
    pub count: u32,
    /// The rows of the rectangle that are all sky.
    pub sky_rows: u32,
}

impl VisibleBlocks {
    pub fn new(gpu: &Gpu, view: &View, quality: &Quality, land: &TerrainQuadtree, window: [Vec2; 2]) -> Self {
        let outline = &land.bounds;
        let frustum = view.frustum(window);
        let boxes = land.leaves().map(|leaf| (leaf, outline.block_box(&leaf.block)));
        let mut seen: Vec<(&QuadtreeNode, f32)> = boxes
            .filter(|(_, bounds)| frustum.touches(*bounds))
            .map(|(leaf, bounds)| (leaf, view.pixel_size_at(bounds)))
            .collect();
        // Nearest first, so that hidden ground is thrown out early.
        seen.sort_by(|a, b| a.1.total_cmp(&b.1));
        let steepest =
            seen.iter().map(|(leaf, _)| view.steepest_to(outline.block_box(&leaf.block))).fold(f32::MIN, f32::max);
        let mut heights = vec![0f32; (seen.len() * BLOCK_HEIGHTS + 1).next_multiple_of(HEIGHTS_ACROSS)];
        heights.par_chunks_mut(BLOCK_HEIGHTS).zip(&seen).with_min_len(256).for_each(|(heights, (leaf, _))| {
            let [first, last] = outline.block_box(&leaf.block).map(|corner| leaf.block.to_cells(corner.xz()));
            for (index, height) in heights.iter_mut().enumerate() {
                let cells = Vec2::new((index % (CELLS + 1)) as f32, (index / (CELLS + 1)) as f32);
                *height = land.vertex_height(leaf, cells.clamp(first, last)) - view.eye.y;
            }
        });
        let instance = |&(QuadtreeNode { block, parent, .. }, pixel): &(&QuadtreeNode, f32)| BlockInstance {
            corner: block.corner() - view.eye.xz(),
            cell: block.cell(),
            // Its neighbours may be coarser or finer, and each is within the tolerance of the true ground.
            skirt: 2.0 * parent.map_or(block, |parent| &land.nodes[parent].block).vertical_error
                + 3.0 * pixel * quality.tolerance.min(quality.largest_cell),
            coords: block.coords.as_vec2(),
            level_and_error: Vec2::new(block.level as f32, block.error / (pixel * quality.tolerance)),
        };
        let [columns, rows] = BALL_BLOCKS;
        let ball = (0..columns * rows).filter(|_| outline.ball_radius > 0.0);
        let ball = ball.map(|part| BlockInstance {
            coords: Vec2::new((part % columns).into(), (part / columns).into()),
            ..Zeroable::zeroed()
        });
        let mut instances: Vec<BlockInstance> = seen.iter().map(instance).chain(ball).collect();
        let count = instances.len() as u32;
        // A buffer cannot be empty.
        instances.push(Zeroable::zeroed());
        let size = [HEIGHTS_ACROSS, heights.len() / HEIGHTS_ACROSS].map(|count| count as u32);
        Self {
            instances: gpu.buffer_of(&instances, BufferUsages::VERTEX),
            heights: gpu.texture_of(size, TextureFormat::R32Float, &heights),
            count,
            sky_rows: if outline.ball_radius > 0.0 { 0 } else { sky_rows(view, window, steepest) },
        }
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

impl MeshRenderer {
    pub fn new(gpu: &Gpu) -> Self {
        let is_corner = |x: u16, y: u16| [x, y].iter().all(|&at| at == 0 || at == VERTICES - 2);
        let quads = (0..VERTICES - 1).flat_map(|y| (0..VERTICES - 1).map(move |x| (x, y)));
        let quads = quads.filter(|&(x, y)| !is_corner(x, y)).map(|(x, y)| y * VERTICES + x);
        let indices: Vec<u16> =
            quads.flat_map(|at| [at, at + VERTICES, at + 1, at + 1, at + VERTICES, at + VERTICES + 1]).collect();
        Self {
            position_pipeline: OnceLock::new(),
            debug_pipeline: OnceLock::new(),
            indices: gpu.buffer_of(&indices, BufferUsages::INDEX),
        }
    }

    fn pipeline(gpu: &Gpu, [vertex, fragment]: [&str; 2]) -> MeshPipeline {
        let module = link(&CODE, &[vertex, fragment]);
        let bindings = BindingTable::of(&module, &[vertex, fragment]).expect("linking has validated it");
        let source = wgpu::ShaderSource::Naga(Cow::Owned(module));
        let module = gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let instances = wgpu::VertexBufferLayout {
            array_stride: size_of::<BlockInstance>() as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &wgpu::vertex_attr_array![
                0 => Float32x2, 1 => Float32, 2 => Float32, 3 => Float32x2, 4 => Float32x2
            ],
        };
        let pipeline = gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers: &[Some(instances)],
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: Some(fragment),
                compilation_options: Default::default(),
                targets: &[Some(POSITION_FORMAT.into())],
            }),
            primitive: wgpu::PrimitiveState { cull_mode: Some(wgpu::Face::Back), ..Default::default() },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Greater),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        MeshPipeline { pipeline, bindings }
    }

    /// Fills `positions` with each pixel's position and footprint or, if `is_debug`, with a colour for the mesh itself.
    pub fn draw(
        &self,
        gpu: &Gpu,
        uniforms: FrameUniforms,
        blocks: &VisibleBlocks,
        is_debug: bool,
        [positions, depth]: [&wgpu::TextureView; 2],
    ) -> Result<(), GpuError> {
        let MeshPipeline { pipeline, bindings } = match is_debug {
            true => self.debug_pipeline.get_or_init(|| Self::pipeline(gpu, ["debug_vertex", "debug_fragment"])),
            false => {
                self.position_pipeline.get_or_init(|| Self::pipeline(gpu, ["position_vertex", "position_fragment"]))
            }
        };
        let frame = gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM);
        let resources = Resources::default().buffer("frame", &frame).texture("heights", &blocks.heights);
        let groups = bindings.bind(gpu, |group| pipeline.get_bind_group_layout(group), &resources)?;
        let clear =
            wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT), store: wgpu::StoreOp::Store };
        let far = wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: positions,
                depth_slice: None,
                resolve_target: None,
                ops: clear,
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: depth,
                depth_ops: Some(far),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &groups[0], &[]);
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
        pass.set_vertex_buffer(0, blocks.instances.slice(..));
        pass.draw_indexed(0..self.indices.size() as u32 / 2, 0, 0..blocks.count);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn an_instance_has_the_shaders_layout() {
        let files = [include_str!("mesh.wgsl")];
        assert_layout!(BlockInstance, "BlockInstance", files; corner, cell, skirt, coords, level_and_error);
    }
}
