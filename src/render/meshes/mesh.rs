//! An indexed triangle mesh on the GPU.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use wgpu::BufferUsages;

use crate::gpu::Gpu;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct MeshVertex {
    pub position: Vec3,
    pub normal: Vec3,
}

#[derive(Clone)]
pub struct Mesh {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
}

impl Mesh {
    /// Triangles run anticlockwise when they are seen from outside.
    pub fn new(gpu: &Gpu, label: &'static str, vertices: &[MeshVertex], triangles: &[[u32; 3]]) -> Self {
        Self {
            vertices: gpu.buffer_of(label, vertices, BufferUsages::VERTEX),
            indices: gpu.buffer_of(label, triangles, BufferUsages::INDEX),
        }
    }

    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, instances: std::ops::Range<u32>) {
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..self.indices.size() as u32 / 4, 0, instances);
    }
}
