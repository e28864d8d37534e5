//! Runs the graph's code over a rectangle of places: for their surfaces, and for their light.

use std::sync::LazyLock;

use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureView};

use super::stage::{FRAME, Stage, Uniforms, WORKGROUP};
use crate::eval::{EvalError, Evaluator, Field, Kernel, Pace};
use crate::gpu::{Binding, Gpu};
use crate::task::Task;
use crate::wgsl::Scope;

pub const SURFACE_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
pub const MEAN_FORMAT: TextureFormat = TextureFormat::Rgba32Float;

macro_rules! shaders {
    ($($name:literal),*) => {
        LazyLock::new(|| Scope::of(&[FRAME, $(($name, include_str!(concat!("shaders/", $name)))),*]))
    };
}
pub(super) use shaders;

pub static SURFACE: Kernel = Kernel {
    code: shaders!("packing.wgsl", "spot.wgsl", "surface.wgsl"),
    bindings: &[Binding::Uniform, Binding::FLOATS, Binding::WriteTexture(SURFACE_FORMAT)],
};

pub static ROUND_SURFACE: Kernel = Kernel {
    code: shaders!("packing.wgsl", "surface.wgsl", "round.wgsl", "round_surface.wgsl"),
    bindings: SURFACE.bindings,
};

/// Those of `shaders/film.wgsl`, `air.wgsl`, `shade.wgsl` and `filtering.wgsl`, in turn.
pub const PICTURE_BINDINGS: &[Binding] = &[
    Binding::Uniform,
    Binding::FLOATS,
    Binding::WORDS,
    Binding::FLOATS,
    Binding::WriteTexture(MEAN_FORMAT),
    Binding::ReadWrite,
    Binding::Sampler,
    Binding::FILTERED,
    Binding::FILTERED,
    Binding::Layers,
    Binding::Layers,
    Binding::WORDS,
];

/// The resources for those after the uniforms.
#[derive(Clone, Copy)]
pub struct Sheets<'a> {
    pub places: &'a TextureView,
    /// The ground's surfaces or, for the water, its light.
    pub ground: &'a TextureView,
    pub last_mean: &'a TextureView,
    pub target: &'a TextureView,
    pub pixels: &'a wgpu::Buffer,
    /// The summed table or, on a planet, the shadows.
    pub visibility: &'a TextureView,
}

impl<'a> Sheets<'a> {
    pub fn resources(self, gpu: &'a Gpu, Stage { sky, tables, .. }: &'a Stage) -> Vec<BindingResource<'a>> {
        let own = [self.places, self.ground, self.last_mean, self.target].map(BindingResource::TextureView);
        let lights = [&tables.dome, &sky.column, &tables.skyline, &tables.openness, self.visibility];
        [
            &own[..],
            &[self.pixels.as_entire_binding(), BindingResource::Sampler(&gpu.bilinear)],
            &lights.map(BindingResource::TextureView),
        ]
        .concat()
    }
}

pub static LIGHT: Kernel = Kernel {
    code: shaders!(
        "packing.wgsl",
        "spot.wgsl",
        "film.wgsl",
        "air.wgsl",
        "shade.wgsl",
        "filtering.wgsl",
        "compose.wgsl",
        "light.wgsl"
    ),
    bindings: PICTURE_BINDINGS,
};

/// A kernel of its own, since a software driver would pay for it in every lit picture.
pub static CHANNEL: Kernel = Kernel {
    code: shaders!("packing.wgsl", "palette.wgsl", "film.wgsl", "air.wgsl", "channel.wgsl"),
    bindings: PICTURE_BINDINGS,
};

/// One kernel over the rectangle of `uniforms` from its first row down, in bands that each hold the GPU briefly.
pub struct Pass<'a> {
    pub field: &'a Field,
    pub kernel: &'static Kernel,
    pub uniforms: Uniforms,
    /// Those after the uniforms.
    pub resources: &'a [BindingResource<'a>],
}

impl Pass<'_> {
    pub fn run(&self, evaluator: &mut Evaluator, pace: &mut Pace, task: &Task) -> Result<(), EvalError> {
        let (mut uniforms, size) = (self.uniforms, self.uniforms.size);
        pace.run((size.y - uniforms.first_row).div_ceil(WORKGROUP) as usize, "Drawing", task, |bands| {
            uniforms.first_row = self.uniforms.first_row + bands.start as u32 * WORKGROUP;
            let uniforms = evaluator.gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM);
            let resources = [&[uniforms.as_entire_binding()], self.resources].concat();
            let workgroups = [size.x.div_ceil(WORKGROUP), bands.len() as u32, 1];
            evaluator.dispatch(self.field, self.kernel, &resources, workgroups, task)
        })
    }
}
