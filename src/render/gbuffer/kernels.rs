//! The G-buffer's two textures, and the kernels that evaluate the graph's surface at each of its positions.

use crate::eval::Kernel;
use crate::gpu::Resources;
use crate::render::pass::shaders;

pub static SURFACE: Kernel =
    Kernel { code: shaders!("gbuffer/packing.wgsl", "gbuffer/surface_point.wgsl", "gbuffer/surface.wgsl") };

pub static PLANET_SURFACE: Kernel = Kernel {
    code: shaders!("gbuffer/packing.wgsl", "gbuffer/surface.wgsl", "planet/geometry.wgsl", "planet/surface.wgsl"),
};

#[derive(Clone, Copy)]
pub struct GBuffer<'a> {
    pub positions: &'a wgpu::TextureView,
    pub surfaces: &'a wgpu::TextureView,
}

impl<'a> GBuffer<'a> {
    pub fn resources(self) -> Resources<'a> {
        Resources::default().texture("positions", self.positions).texture("surfaces", self.surfaces)
    }
}
