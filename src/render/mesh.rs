//! The geometry stage: a quadtree of equal chunks over the land, finer towards the eye.
//!
//! Each chunk wears a skirt, which hides the cracks between chunks of different size. At the edge
//! of the world the skirts reach down to the base, and are the block's walls.

use std::borrow::Cow;

use glam::{Vec2, Vec3};
use wgpu::{BindingResource, BufferUsages, TextureFormat};

use super::land::Land;
use super::view::View;
use crate::gpu::{Binding, Gpu};

pub const PLACE_FORMAT: TextureFormat = TextureFormat::Rgba32Float;
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// Cells along a chunk's side. Its vertices are these plus one, and one more at each end for the skirt.
const CHUNK_CELLS: usize = 32;
const CHUNK_VERTICES: usize = CHUNK_CELLS + 3;
/// Mirrored in `shaders/mesh.wgsl`.
const BALL_CHUNKS: [u32; 2] = [4, 2];

/// A chunk's first column and row in the land, and the cells between its vertices. With 1 last, it
/// is instead a part of the ball, in [`BALL_CHUNKS`] columns and rows.
type Chunk = [u32; 4];

pub struct Mesh {
    pipeline: wgpu::RenderPipeline,
    indices: wgpu::Buffer,
}

impl Mesh {
    pub fn new(gpu: &Gpu) -> Self {
        let source = wgpu::ShaderSource::Wgsl(Cow::Borrowed(concat!(
            include_str!("shaders/frame.wgsl"),
            include_str!("shaders/mesh.wgsl")
        )));
        let module = &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let group = gpu.layout(wgpu::ShaderStages::VERTEX_FRAGMENT, &[Binding::Uniform, Binding::FLOATS]);
        let chunks = wgpu::VertexBufferLayout {
            array_stride: size_of::<Chunk>() as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &wgpu::vertex_attr_array![0 => Uint32x4],
        };
        let pipeline = gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&gpu.pipeline_layout(&[&gpu.layout(wgpu::ShaderStages::NONE, &[]), &group])),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[Some(chunks)],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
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
        });
        let row = CHUNK_VERTICES as u16;
        let quads = (0..row - 1).flat_map(|y| (0..row - 1).map(move |x| y * row + x));
        let indices: Vec<u16> = quads.flat_map(|at| [at, at + row, at + 1, at + 1, at + row, at + row + 1]).collect();
        Self { pipeline, indices: gpu.buffer_of(&indices, BufferUsages::INDEX) }
    }

    /// Fills `places` with each pixel's position and footprint.
    pub fn draw(
        &self,
        gpu: &Gpu,
        frame: &wgpu::Buffer,
        land: &Land,
        chunks: &[Chunk],
        [places, depth]: [&wgpu::TextureView; 2],
    ) {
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
        if !chunks.is_empty() {
            let resources = [frame.as_entire_binding(), BindingResource::TextureView(&land.texture)];
            pass.set_pipeline(&self.pipeline);
            pass.set_bind_group(0, &gpu.bind(&self.pipeline.get_bind_group_layout(0), &[]), &[]);
            pass.set_bind_group(1, &gpu.bind(&self.pipeline.get_bind_group_layout(1), &resources), &[]);
            pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
            pass.set_vertex_buffer(0, gpu.buffer_of(chunks, BufferUsages::VERTEX).slice(..));
            pass.draw_indexed(0..self.indices.size() as u32 / 2, 0, 0..chunks.len() as u32);
        }
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
    }
}

/// The chunks that may show in a rectangle of the picture, nearest first, with cells of at most
/// about `cell_pixels` across.
pub fn chunks(land: &Land, view: &View, [top_left, bottom_right]: [Vec2; 2], cell_pixels: f32) -> Vec<Chunk> {
    let corners = [
        top_left - 1.0,
        Vec2::new(bottom_right.x + 1.0, top_left.y - 1.0),
        bottom_right + 1.0,
        Vec2::new(top_left.x - 1.0, bottom_right.y + 1.0),
    ];
    let rays = corners.map(|corner| view.ray(corner));
    let inwards = [0, 1, 2, 3].map(|side| rays[side].cross(rays[(side + 1) % 4]));
    let cells = land.size().map(|count| count - 1);
    let mut waiting = vec![([0, 0], cells[0].max(cells[1]).div_ceil(CHUNK_CELLS).next_power_of_two())];
    let mut chosen = Vec::new();
    while let Some((first, stride)) = waiting.pop() {
        let span = stride * CHUNK_CELLS;
        let [low, high] = land.bounds(first, first.map(|at| at + span));
        let is_outside =
            |inward: &Vec3| (Vec3::select(inward.cmpgt(Vec3::ZERO), high, low) - view.eye).dot(*inward) < 0.0;
        if first[0] >= cells[0] || first[1] >= cells[1] || inwards.iter().any(is_outside) {
            continue;
        }
        let distance = view.eye.distance(view.eye.clamp(low, high));
        if stride > 1 && stride as f32 * land.cell() > cell_pixels * view.pixel_angle() * distance {
            waiting.extend(
                [0, 1, 2, 3]
                    .map(|child| ([first[0] + child % 2 * span / 2, first[1] + child / 2 * span / 2], stride / 2)),
            );
        } else {
            chosen.push((distance, [first[0] as u32, first[1] as u32, stride as u32, 0]));
        }
    }
    chosen.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [columns, rows] = BALL_CHUNKS;
    let ball =
        (0..columns * rows).filter(|_| land.ball_radius > 0.0).map(|part| [part % columns, part / columns, 0, 1]);
    ball.chain(chosen.into_iter().map(|(_, chunk)| chunk)).collect()
}
