//! Uploads a frame's instances in one buffer, and draws them with one call for each mesh.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use wgpu::{BufferUsages, Face, VertexBufferLayout, VertexStepMode, vertex_attr_array};

use super::mesh::{Mesh, MeshVertex};
use crate::eval::EvalError;
use crate::gpu::{Attachments, RasterState};
use crate::render::gbuffer::{FORMATS, GBuffer};
use crate::render::pass::{PassRecorder, RasterShader, shaders};

/// The state of every material's shader.
pub const GBUFFER_STATE: RasterState = RasterState {
    vertex: "instance_vertex",
    fragment: Some("instance_fragment"),
    buffers: &[
        VertexBufferLayout {
            array_stride: size_of::<MeshVertex>() as u64,
            step_mode: VertexStepMode::Vertex,
            attributes: &vertex_attr_array![0 => Float32x3, 1 => Float32x3],
        },
        VertexBufferLayout {
            array_stride: size_of::<MeshInstance>() as u64,
            step_mode: VertexStepMode::Instance,
            attributes: &vertex_attr_array![
                2 => Float32x3, 3 => Float32, 4 => Float32x3, 5 => Uint32, 6 => Float32x3, 7 => Uint32
            ],
        },
    ],
    targets: FORMATS,
    cull_mode: Some(Face::Back),
};

/// Only the faces that are turned from the light are drawn, so that a lit face cannot shadow itself.
static SHADOW: RasterShader = RasterShader {
    label: "mesh shadow map",
    code: shaders!("view/light_view.wgsl", "meshes/instances.wgsl"),
    state: RasterState {
        vertex: "shadow_vertex",
        fragment: None,
        targets: &[],
        cull_mode: Some(Face::Front),
        ..GBUFFER_STATE
    },
};

/// Mirrors `MeshInstance` in `instances.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct MeshInstance {
    pub offset: Vec3,
    pub heading: f32,
    pub scale: Vec3,
    pub key: u32,
    pub color: Vec3,
    pub ground_normal: u32,
}

#[derive(Clone)]
pub struct MeshBatch {
    pub mesh: Mesh,
    /// Its state must be [`GBUFFER_STATE`].
    pub material: &'static RasterShader,
    pub instances: Vec<MeshInstance>,
    pub casts_shadows: bool,
}

/// A frame's batches, with their instances on the GPU.
pub struct MeshDraws {
    batches: Vec<(MeshBatch, Range<u32>)>,
    instances: wgpu::Buffer,
}

impl MeshDraws {
    /// `None` if there are no instances.
    pub fn upload(passes: &mut PassRecorder<'_>, batches: Vec<MeshBatch>) -> Option<Self> {
        let mut instances = Vec::new();
        let place = |mut batch: MeshBatch| {
            let first = instances.len() as u32;
            instances.append(&mut batch.instances);
            (batch, first..instances.len() as u32)
        };
        let batches = Vec::from_iter(batches.into_iter().filter(|batch| !batch.instances.is_empty()).map(place));
        (!batches.is_empty()).then(|| Self {
            batches,
            instances: passes.context.encoder.buffer_of("mesh instances", &instances, BufferUsages::VERTEX),
        })
    }

    pub fn casts_shadows(&self) -> bool {
        self.batches.iter().any(|(batch, _)| batch.casts_shadows)
    }

    /// Draws them among what the G-buffer holds already.
    pub fn draw(&self, passes: &mut PassRecorder<'_>, gbuffer: &GBuffer) -> Result<(), EvalError> {
        let mut materials: Vec<&'static RasterShader> = Vec::new();
        for (MeshBatch { material, .. }, _) in &self.batches {
            materials.extend((!materials.iter().any(|known| std::ptr::eq(*known, *material))).then_some(*material));
        }
        gbuffer.attach(FORMATS.len(), false, |attachments| {
            passes.rasterize("instances", &materials, attachments, |pass, index| {
                self.draw_where(pass, |batch| std::ptr::eq(batch.material, materials[index]))
            })
        })
    }

    /// Clears one cascade of a shadow map and draws them into it. `light_view` must have been published.
    pub fn draw_shadow(&self, passes: &mut PassRecorder<'_>, depth: &wgpu::TextureView) -> Result<(), EvalError> {
        let attachments = Attachments { colors: &[], depth, clears: true };
        passes.rasterize(SHADOW.label, &[&SHADOW], &attachments, |pass, _| self.draw_where(pass, |it| it.casts_shadows))
    }

    fn draw_where(&self, pass: &mut wgpu::RenderPass<'_>, is_drawn: impl Fn(&MeshBatch) -> bool) {
        pass.set_vertex_buffer(1, self.instances.slice(..));
        for (batch, instances) in self.batches.iter().filter(|(batch, _)| is_drawn(batch)) {
            batch.mesh.draw(pass, instances.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn an_instance_has_the_shaders_layout() {
        let files = [include_str!("instances.wgsl")];
        assert_layout!(MeshInstance, "MeshInstance", files; offset, heading, scale, key, color, ground_normal);
    }
}
