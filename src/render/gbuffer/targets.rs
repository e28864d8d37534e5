//! The G-buffer's three textures, into which everything opaque is drawn.

use wgpu::{TextureFormat, TextureUsages};

use crate::gpu::{Attachments, DEPTH_FORMAT, Target, TextureDescriptor};
use crate::render::pass::{Output, PassRecorder, output};

/// Depth, motion vector, geometric normal, kind and footprint: see `geometry.wgsl`.
pub const GEOMETRY: Output = output!("geometry", Rgba32Uint);
/// The material and the shading normal: see `packing.wgsl`.
pub const SURFACES: Output = output!("surfaces", Rgba32Uint);
/// The two together are all that wgpu's default limits allow a fragment to write.
pub const FORMATS: &[TextureFormat] = &[GEOMETRY.format, SURFACES.format];

pub struct GBuffer {
    geometry: Target,
    pub surfaces: Target,
    /// For the depth test alone. Later passes read the linear depth in `geometry`, which a compute pass can replace.
    depth: Target,
}

impl GBuffer {
    /// Takes its textures from the pool, and publishes them.
    pub fn new(passes: &mut PassRecorder<'_>) -> Self {
        let size = passes.uniforms.size.into();
        let mut target = |label, format, usage: TextureUsages| {
            let usage = usage | TextureUsages::RENDER_ATTACHMENT;
            passes.context.encoder.target(TextureDescriptor::new(label, size, format, usage))
        };
        let geometry = target("G-buffer geometry", GEOMETRY.format, TextureUsages::COPY_SRC);
        let surfaces = target("G-buffer surfaces", SURFACES.format, TextureUsages::STORAGE_BINDING);
        let depth = target("G-buffer depth", DEPTH_FORMAT, TextureUsages::empty());
        passes.publish_target(GEOMETRY.name, geometry.clone());
        passes.publish_target(SURFACES.name, surfaces.clone());
        Self { geometry, surfaces, depth }
    }

    /// Calls `draw` with the attachments for a shader that writes this many of the two colour targets.
    pub fn attach<R>(&self, targets: usize, clears: bool, draw: impl FnOnce(&Attachments<'_>) -> R) -> R {
        draw(&Attachments { colors: &[&*self.geometry, &*self.surfaces][..targets], depth: &self.depth, clears })
    }
}
