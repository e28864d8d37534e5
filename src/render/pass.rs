//! A full-screen compute pass that calls the graph's code, and what all passes share.
//!
//! A pass runs in horizontal bands, each of which holds the GPU only briefly.

use wgpu::{BufferUsages, TextureFormat};

use super::view::FrameUniforms;
use crate::eval::{DispatchSlicer, EvalError, Evaluator, Field, Kernel};
use crate::gpu::Resources;
use crate::library::Library;
use crate::task::Task;
use crate::wgsl::{Linker, SharedScope};

/// The side of every pass's workgroup, in pixels.
pub const WORKGROUP: u32 = 8;

/// A pixel's position in the world, and its footprint. That is 0 for the sky, and negative on a cut block's wall.
pub const POSITION_FORMAT: TextureFormat = TextureFormat::Rgba32Float;
/// 128 bits that a shader packs for itself, such as a G-buffer sample.
pub const PACKED_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
pub const ACCUMULATION_FORMAT: TextureFormat = TextureFormat::Rgba32Float;

/// The frame's uniforms and these shaders, by their paths within `render/`, as a lazy
/// [`SharedScope`](crate::wgsl::SharedScope).
macro_rules! shaders {
    (@file $path:literal) => {
        ($path, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/render/", $path)))
    };
    ($($path:literal),* $(,)?) => {
        std::sync::LazyLock::new(|| {
            $crate::wgsl::SharedScope::of(&[
                $crate::render::pass::shaders!(@file "view/uniforms.wgsl"),
                $($crate::render::pass::shaders!(@file $path)),*
            ])
        })
    };
}
pub(super) use shaders;

/// Links these entry points of shaders that call no wire. They may use the built-in library's shared code.
pub fn link(code: &SharedScope, entry_points: &[&str]) -> naga::Module {
    let library = Library::built_in();
    code.check_overrides_of(library.common()).unwrap_or_else(|fault| panic!("{fault}"));
    let mut linker = Linker::new(&[library.common(), code]);
    for entry_point in entry_points {
        linker.shared(entry_point);
    }
    linker.finish().validate().unwrap_or_else(|(fault, _)| panic!("the renderer's own shader is wrong: {fault}"))
}

/// A slicer for passes of this width, whose first slice covers about `8 << log2_items` pixels.
pub fn slicer_for(width: u32, log2_items: u32) -> DispatchSlicer {
    DispatchSlicer::new((1 << log2_items) / width as usize + 1, usize::MAX)
}

/// One kernel over the rectangle of `uniforms`, from its first row down.
pub struct Pass<'a> {
    pub field: &'a Field,
    pub kernel: &'static Kernel,
    pub uniforms: FrameUniforms,
    pub resources: Resources<'a>,
}

impl Pass<'_> {
    pub fn run(&self, evaluator: &mut Evaluator, slicer: &mut DispatchSlicer, task: &Task) -> Result<(), EvalError> {
        let FrameUniforms { size, first_row, .. } = self.uniforms;
        slicer.run((size.y - first_row).div_ceil(WORKGROUP) as usize, "Drawing", task, |bands| {
            let uniforms = FrameUniforms { first_row: first_row + bands.start as u32 * WORKGROUP, ..self.uniforms };
            let uniforms = evaluator.gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM);
            // A planet's shaders keep `frame` for a copy that they rotate at each pixel.
            let resources = self.resources.clone().buffer("frame", &uniforms).buffer("planet_frame", &uniforms);
            let workgroups = [size.x.div_ceil(WORKGROUP), bands.len() as u32, 1];
            evaluator.dispatch(self.field, self.kernel, &resources, workgroups, task)
        })
    }
}
