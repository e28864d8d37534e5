//! The other geometry stage: marches each pixel's ray over the height itself (Lei 2024, §3.2.2).
//!
//! A march is cut into rounds of a few dozen steps, so that none holds the GPU for long or passes a driver's limit on loops.

use std::sync::LazyLock;

use bytemuck::{Pod, Zeroable};
use glam::UVec2;
use wgpu::{BindingResource, BufferUsages, TextureUsages, TextureView};

use super::mesh::PLACE_FORMAT;
use super::scene::Marcher;
use super::stage::{FRAME, Stage, Uniforms};
use super::surfaces::{Pass, SURFACE_FORMAT, shaders};
use crate::eval::{EvalError, Evaluator, Field, Kernel, Pace};
use crate::gpu::{Binding, Gpu};
use crate::task::Task;
use crate::wgsl::Scope;

const WRITE: Binding = Binding::WriteTexture(PLACE_FORMAT);
const BINDINGS: &[Binding] = &[Binding::Uniform, Binding::Uniform, Binding::FLOATS, WRITE, WRITE, Binding::ReadWrite];

static FLAT: Kernel = Kernel { code: shaders!("palette.wgsl", "march.wgsl"), bindings: BINDINGS };
static ROUND: Kernel =
    Kernel { code: shaders!("palette.wgsl", "march.wgsl", "round.wgsl", "round_march.wgsl"), bindings: BINDINGS };
static ROUND_SHADOW: Kernel = Kernel {
    code: shaders!("march.wgsl", "round.wgsl", "round_march.wgsl", "round_shadow.wgsl"),
    bindings: &[Binding::Uniform, Binding::FLOATS, Binding::WriteTexture(SURFACE_FORMAT)],
};

/// How much longer a draft's steps are, where the distance sets them.
const DRAFT_HASTE: f32 = 4.0;

/// Mirrors `Round` in `shaders/march.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Round {
    marcher: Marcher,
    is_first: u32,
    steps: f32,
}

pub struct March {
    round: Round,
    /// How far each ray has come, and where the next round leaves that.
    pub states: [TextureView; 2],
    /// On a planet, the share of the sun that the land takes from each pixel.
    pub shadows: Option<TextureView>,
    pace: Pace,
}

impl March {
    pub fn new(gpu: &Gpu, stage: &Stage, mut marcher: Marcher, size: UVec2) -> Self {
        marcher.by_distance *= if stage.quality.is_draft { DRAFT_HASTE } else { 1.0 };
        // A node of the user's own may give anything, and every march must end.
        (marcher.steps, marcher.halvings) = (marcher.steps.clamp(1.0, 1e6), marcher.halvings.clamp(0.0, 24.0));
        let texture =
            |format| gpu.texture(size.into(), format, TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC);
        Self {
            round: Round { marcher, is_first: 1, steps: 96.0 },
            states: [(); 2].map(|()| texture(PLACE_FORMAT)),
            shadows: stage.scene.planet.map(|_| texture(SURFACE_FORMAT)),
            pace: Pace::new((1 << 11) / size.x as usize + 1, usize::MAX),
        }
    }

    /// Fills `places` as the mesh would.
    pub fn draw(
        &mut self,
        evaluator: &mut Evaluator,
        stage: &Stage,
        shape: &Field,
        uniforms: Uniforms,
        places: &TextureView,
        task: &Task,
    ) -> Result<(), EvalError> {
        let gpu = evaluator.gpu.clone();
        let kernel = if stage.scene.planet.is_some() { &ROUND } else { &FLAT };
        self.round.is_first = 1;
        loop {
            let round = gpu.buffer_of(&[self.round], BufferUsages::UNIFORM);
            let goes_on = gpu.buffer(size_of::<u32>(), BufferUsages::STORAGE | BufferUsages::COPY_SRC);
            let [last, next] = self.states.each_ref().map(BindingResource::TextureView);
            let resources = &[
                round.as_entire_binding(),
                last,
                next,
                BindingResource::TextureView(places),
                goes_on.as_entire_binding(),
            ];
            match (Pass { field: shape, kernel, uniforms, resources }).run(evaluator, &mut self.pace, task) {
                Err(EvalError::CutShort) if self.round.steps > 1.0 => {
                    self.round.steps = (self.round.steps / 4.0).ceil()
                }
                Err(error) => return Err(error),
                Ok(()) => {
                    self.states.reverse();
                    self.round.is_first = 0;
                    if gpu.read::<u32>(&goes_on)? == [0] {
                        break;
                    }
                }
            }
        }
        let Some(shadows) =
            self.shadows.as_ref().filter(|_| !stage.quality.is_draft && !stage.scene.channel.is_of_geometry())
        else {
            return Ok(());
        };
        let resources = &[places, shadows].map(BindingResource::TextureView);
        Pass { field: shape, kernel: &ROUND_SHADOW, uniforms, resources }.run(evaluator, &mut self.pace, task)
    }
}
