//! Finds each pixel's position by marching its ray over the height field itself, and then bisecting (Lei 2024, §3.2.2).
//!
//! The march runs in batches of a few dozen steps, so that no dispatch holds the GPU for long or passes a driver's
//! limit on loops.

use bytemuck::{Pod, Zeroable};
use glam::UVec2;
use wgpu::{BufferUsages, TextureUsages, TextureView};

use crate::eval::{DispatchSlicer, EvalError, Evaluator, Field, Kernel};
use crate::gpu::{Gpu, Resources};
use crate::render::pass::{PACKED_FORMAT, POSITION_FORMAT, Pass, shaders, slicer_for};
use crate::render::settings::MarcherSettings;
use crate::render::view::FrameUniforms;
use crate::task::Task;

static FLAT: Kernel = Kernel { code: shaders!("post/debug_palette.wgsl", "terrain/ray_march.wgsl") };
static PLANET: Kernel = Kernel {
    code: shaders!(
        "post/debug_palette.wgsl",
        "terrain/ray_march.wgsl",
        "planet/geometry.wgsl",
        "planet/ray_march.wgsl"
    ),
};
static PLANET_SHADOW: Kernel = Kernel {
    code: shaders!("terrain/ray_march.wgsl", "planet/geometry.wgsl", "planet/ray_march.wgsl", "planet/shadow.wgsl"),
};

/// How much longer a draft's steps are, where the distance sets them.
const DRAFT_STEP_SCALE: f32 = 4.0;

/// Mirrors `MarchBatch` in `ray_march.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MarchBatch {
    is_first: u32,
    steps: f32,
    padding: [u32; 2],
    marcher: MarcherSettings,
    end_padding: [u32; 2],
}

pub struct RayMarcher {
    batch: MarchBatch,
    /// How far each ray has come, and where the next batch leaves that.
    pub states: [TextureView; 2],
    /// On a planet, the share of the sun that the land takes from each pixel.
    pub shadows: Option<TextureView>,
    kernel: &'static Kernel,
    slicer: DispatchSlicer,
}

impl RayMarcher {
    pub fn new(gpu: &Gpu, mut marcher: MarcherSettings, size: UVec2, is_planet: bool, is_draft: bool) -> Self {
        marcher.by_distance *= if is_draft { DRAFT_STEP_SCALE } else { 1.0 };
        // A node of the user's own may give anything, and every march must end.
        marcher.steps = marcher.steps.clamp(1.0, 1e6);
        marcher.halvings = marcher.halvings.clamp(0.0, 24.0);
        let texture =
            |format| gpu.texture(size.into(), format, TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC);
        Self {
            batch: MarchBatch { marcher, steps: 96.0, ..Zeroable::zeroed() },
            states: [(); 2].map(|()| texture(POSITION_FORMAT)),
            shadows: is_planet.then(|| texture(PACKED_FORMAT)),
            kernel: if is_planet { &PLANET } else { &FLAT },
            slicer: slicer_for(size.x, 11),
        }
    }

    /// Fills `positions` as the mesh would.
    pub fn draw(
        &mut self,
        evaluator: &mut Evaluator,
        shape: &Field,
        uniforms: FrameUniforms,
        positions: &TextureView,
        task: &Task,
    ) -> Result<(), EvalError> {
        let gpu = evaluator.gpu.clone();
        self.batch.is_first = 1;
        loop {
            let batch = gpu.buffer_of(&[self.batch], BufferUsages::UNIFORM);
            let is_unfinished = gpu.buffer(size_of::<u32>(), BufferUsages::STORAGE | BufferUsages::COPY_SRC);
            let resources = Resources::default()
                .buffer("batch", &batch)
                .texture("last_states", &self.states[0])
                .texture("next_states", &self.states[1])
                .texture("positions", positions)
                .buffer("is_unfinished", &is_unfinished);
            let outcome =
                Pass { field: shape, kernel: self.kernel, uniforms, resources }.run(evaluator, &mut self.slicer, task);
            match outcome {
                Err(EvalError::LoopLimit) if self.batch.steps > 1.0 => {
                    self.batch.steps = (self.batch.steps / 4.0).ceil()
                }
                Err(error) => return Err(error),
                Ok(()) => {
                    self.states.reverse();
                    self.batch.is_first = 0;
                    if gpu.read::<u32>(&is_unfinished)? == [0] {
                        return Ok(());
                    }
                }
            }
        }
    }

    /// On a planet, marches from each position towards the sun. A flat world has horizon maps instead.
    pub fn draw_shadows(
        &mut self,
        evaluator: &mut Evaluator,
        shape: &Field,
        uniforms: FrameUniforms,
        positions: &TextureView,
        task: &Task,
    ) -> Result<(), EvalError> {
        let Some(shadows) = &self.shadows else { return Ok(()) };
        let resources = Resources::default().texture("hit_positions", positions).texture("planet_shadows", shadows);
        Pass { field: shape, kernel: &PLANET_SHADOW, uniforms, resources }.run(evaluator, &mut self.slicer, task)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn a_batch_has_the_shaders_layout() {
        let files = [include_str!("../../../node-library/common/4-scene.wgsl"), include_str!("ray_march.wgsl")];
        assert_layout!(MarchBatch, "MarchBatch", files; is_first, steps, marcher);
        assert_layout!(
            MarcherSettings, "Marcher", files;
            least, by_distance, by_height, halvings, steps, reach,
        );
    }
}
