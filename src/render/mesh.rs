//! The geometry stage: draws the land's blocks, and gives each pixel its position and its footprint.
//!
//! Each block wears a skirt, which hides the gaps between blocks of different shape. At the edge of a cut block
//! the skirts reach down to the base, and are its walls.

use std::borrow::Cow;
use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3Swizzles};
use rayon::prelude::*;
use wgpu::{BindingResource, BufferUsages, TextureFormat};

use super::block::CELLS;
use super::land::{Land, Node};
use super::stage::Stage;
use super::view::View;
use crate::gpu::{Binding, Gpu};

pub const PLACE_FORMAT: TextureFormat = TextureFormat::Rgba32Float;
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// These are mirrored in `shaders/mesh.wgsl`.
const BALL_BLOCKS: [u8; 2] = [8, 4];
const HEIGHTS_ACROSS: usize = 4096;
const BLOCK_HEIGHTS: usize = (CELLS + 1) * (CELLS + 1);
/// Along a block's side, with one more at each end for the skirt.
const VERTICES: u16 = CELLS as u16 + 3;

/// Mirrors `Instance` in `shaders/mesh.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Instance {
    corner: Vec2,
    cell: f32,
    skirt: f32,
    place: Vec2,
    level: f32,
    error: f32,
}

pub struct Mesh {
    module: wgpu::ShaderModule,
    /// For places, and for the views of the mesh itself.
    pipelines: [OnceLock<wgpu::RenderPipeline>; 2],
    indices: wgpu::Buffer,
}

/// The blocks that may show in a rectangle of the picture.
pub struct Blocks {
    instances: wgpu::Buffer,
    heights: wgpu::TextureView,
    pub count: u32,
    /// The rows of the rectangle that are all sky.
    pub sky_rows: u32,
}

impl Blocks {
    pub fn new(gpu: &Gpu, Stage { view, quality, .. }: &Stage, land: &Land, window: [Vec2; 2]) -> Self {
        let (outline, frustum) = (&land.outline, view.frustum(window));
        let boxes = land.leaves().map(|leaf| (leaf, outline.bounds(&leaf.block)));
        let mut seen: Vec<(&Node, f32)> = boxes
            .filter(|(_, bounds)| frustum.touches(*bounds))
            .map(|(leaf, bounds)| (leaf, view.pixel_size_at(bounds)))
            .collect();
        // Nearest first, so that hidden ground is thrown out early.
        seen.sort_by(|a, b| a.1.total_cmp(&b.1));
        let steepest =
            seen.iter().map(|(leaf, _)| view.steepest_to(outline.bounds(&leaf.block))).fold(f32::MIN, f32::max);
        let mut heights = vec![0f32; (seen.len() * BLOCK_HEIGHTS + 1).next_multiple_of(HEIGHTS_ACROSS)];
        heights.par_chunks_mut(BLOCK_HEIGHTS).zip(&seen).with_min_len(256).for_each(|(heights, (leaf, _))| {
            let [first, last] = outline.bounds(&leaf.block).map(|corner| leaf.block.within(corner.xz()));
            for (index, height) in heights.iter_mut().enumerate() {
                let cells = Vec2::new((index % (CELLS + 1)) as f32, (index / (CELLS + 1)) as f32);
                *height = land.vertex_height(leaf, cells.clamp(first, last)) - view.eye.y;
            }
        });
        let instance = |&(Node { block, parent, .. }, pixel): &(&Node, f32)| Instance {
            corner: block.corner() - view.eye.xz(),
            cell: block.cell(),
            // Its neighbours may be coarser or finer, and each is within the tolerance of the true ground.
            skirt: 2.0 * parent.map_or(block, |parent| &land.nodes[parent].block).vertical_error
                + 3.0 * pixel * quality.tolerance.min(quality.largest_cell),
            place: block.place.as_vec2(),
            level: block.level as f32,
            error: block.error / (pixel * quality.tolerance),
        };
        let [columns, rows] = BALL_BLOCKS;
        let ball = (0..columns * rows).filter(|_| outline.ball_radius > 0.0);
        let ball = ball.map(|part| Instance {
            place: Vec2::new((part % columns).into(), (part / columns).into()),
            ..Zeroable::zeroed()
        });
        let mut instances: Vec<Instance> = seen.iter().map(instance).chain(ball).collect();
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

impl Mesh {
    pub fn new(gpu: &Gpu) -> Self {
        let source = wgpu::ShaderSource::Wgsl(Cow::Borrowed(concat!(
            include_str!("shaders/frame.wgsl"),
            include_str!("shaders/palette.wgsl"),
            include_str!("shaders/mesh.wgsl")
        )));
        let is_corner = |x: u16, y: u16| [x, y].iter().all(|&at| at == 0 || at == VERTICES - 2);
        let quads = (0..VERTICES - 1).flat_map(|y| (0..VERTICES - 1).map(move |x| (x, y)));
        let quads = quads.filter(|&(x, y)| !is_corner(x, y)).map(|(x, y)| y * VERTICES + x);
        let indices: Vec<u16> =
            quads.flat_map(|at| [at, at + VERTICES, at + 1, at + 1, at + VERTICES, at + VERTICES + 1]).collect();
        Self {
            module: gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
            pipelines: Default::default(),
            indices: gpu.buffer_of(&indices, BufferUsages::INDEX),
        }
    }

    fn pipeline(&self, gpu: &Gpu, fragment: &str) -> wgpu::RenderPipeline {
        let group = gpu.layout(wgpu::ShaderStages::VERTEX_FRAGMENT, &[Binding::Uniform, Binding::FLOATS]);
        let instances = wgpu::VertexBufferLayout {
            array_stride: size_of::<Instance>() as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32, 2 => Float32, 3 => Float32x2, 4 => Float32x2],
        };
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&gpu.pipeline_layout(&[&gpu.layout(wgpu::ShaderStages::NONE, &[]), &group])),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some(&format!("{fragment}_vertex")),
                compilation_options: Default::default(),
                buffers: &[Some(instances)],
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(fragment),
                compilation_options: Default::default(),
                targets: &[Some(PLACE_FORMAT.into())],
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
        })
    }

    /// Fills `places` with each pixel's position and footprint or, if `is_marked`, with a colour for the mesh itself.
    pub fn draw(
        &self,
        gpu: &Gpu,
        frame: &wgpu::Buffer,
        blocks: &Blocks,
        is_marked: bool,
        [places, depth]: [&wgpu::TextureView; 2],
    ) {
        let form = usize::from(is_marked);
        let pipeline = self.pipelines[form].get_or_init(|| self.pipeline(gpu, ["placed", "marked"][form]));
        let clear =
            wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT), store: wgpu::StoreOp::Store };
        let far = wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: places,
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
        let resources = [frame.as_entire_binding(), BindingResource::TextureView(&blocks.heights)];
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &gpu.bind(&pipeline.get_bind_group_layout(0), &[]), &[]);
        pass.set_bind_group(1, &gpu.bind(&pipeline.get_bind_group_layout(1), &resources), &[]);
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
        pass.set_vertex_buffer(0, blocks.instances.slice(..));
        pass.draw_indexed(0..self.indices.size() as u32 / 2, 0, 0..blocks.count);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
    }
}
