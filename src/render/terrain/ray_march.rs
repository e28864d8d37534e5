//! Finds each pixel's position by marching its ray over the height field itself, and then bisecting (Lei 2024, §3.2.2).
//!
//! The march runs in batches of a few dozen steps, so that no dispatch holds the GPU for long or passes a driver's
//! limit on loops. An exact frame runs batches until every ray has ended. A real-time frame records a fixed number of
//! indirect dispatches, each of which is empty unless the one before left a ray unfinished.

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages;

use crate::cache::ContentKey;
use crate::eval::{EvalError, Field};
use crate::gpu::RasterState;
use crate::render::gbuffer::{FORMATS, GBuffer};
use crate::render::pass::{Output, PassRecorder, PassShader, RasterShader, output, pass_shader, shaders};
use crate::render::settings::MarcherSettings;

static MARCH: PassShader = pass_shader!(
    "ray march",
    ["terrain/ray_state.wgsl", "terrain/ray_march.wgsl"],
    planet: ["planet/ray_march.wgsl"]
);
static RESOLVE: RasterShader = RasterShader {
    label: "marched terrain",
    code: shaders!("post/debug_palette.wgsl", "terrain/ray_state.wgsl", "terrain/ray_hits.wgsl"),
    state: RasterState {
        vertex: "full_screen_vertex",
        fragment: Some("hit_fragment"),
        buffers: &[],
        targets: FORMATS,
        cull_mode: None,
    },
};

const RAY_STATES: Output = output!("ray_states", Rgba32Float);
/// A copy of the states, since it is not known which batch will be the last to run.
const RAY_HITS: Output = output!("ray_hits", Rgba32Float);

const BATCH_STEPS: f32 = 96.0;
const MAX_REAL_TIME_BATCHES: f32 = 8.0;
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

#[derive(Default)]
pub struct RayMarcher {
    /// A height field whose loops were too long for a full batch, with the steps that it can take.
    shortened: Option<(ContentKey, f32)>,
}

impl RayMarcher {
    /// Clears the G-buffer and fills it as the mesh would.
    pub fn draw(
        &mut self,
        passes: &mut PassRecorder<'_>,
        gbuffer: &GBuffer,
        shape: &Field,
        mut marcher: MarcherSettings,
    ) -> Result<(), EvalError> {
        marcher.by_distance *= if passes.uniforms.is_draft != 0 { DRAFT_STEP_SCALE } else { 1.0 };
        // A node of the user's own may give anything, and every march must end.
        marcher.steps = marcher.steps.clamp(1.0, 1e6);
        marcher.halvings = marcher.halvings.clamp(0.0, 24.0);
        let steps = self.shortened.filter(|(key, _)| *key == shape.key).map_or(BATCH_STEPS, |(_, steps)| steps);
        let mut batch = MarchBatch { is_first: 1, marcher, steps, ..Zeroable::zeroed() };

        let size = passes.uniforms.size;
        let is_real_time = passes.context.is_real_time();
        let mut states = [(); 2].map(|()| passes.new_target(RAY_STATES, size));
        let hits = passes.new_target(RAY_HITS, size);
        let mut batches_left = (marcher.steps / steps).ceil().min(MAX_REAL_TIME_BATCHES);
        let mut workgroups = None;
        loop {
            let usage = BufferUsages::STORAGE | BufferUsages::INDIRECT | BufferUsages::COPY_SRC;
            let next_workgroups = passes.context.encoder.zeroed_buffer("ray march workgroups", 12, usage);
            let pass = passes.compute(&MARCH).calling(shape).indirect(workgroups.as_ref());
            let pass = pass.with(RAY_STATES.name, &*states[0]).with(RAY_STATES.binding, &*states[1]);
            let pass = pass.with(RAY_HITS.binding, &*hits).with("next_workgroups", &next_workgroups);
            match pass.with_uniform("batch", &batch).run() {
                Err(EvalError::LoopLimit) if batch.steps > 1.0 => {
                    batch.steps = (batch.steps / 4.0).ceil();
                    self.shortened = Some((shape.key, batch.steps));
                    continue;
                }
                outcome => outcome?,
            }
            states.reverse();
            batch.is_first = 0;
            batches_left -= 1.0;
            let is_done = match is_real_time {
                true => batches_left == 0.0,
                false => passes.context.gpu().read::<u32>(&next_workgroups)?[0] == 0,
            };
            if is_done {
                break;
            }
            workgroups = Some(next_workgroups);
        }
        passes.publish_target(RAY_HITS.name, hits);
        gbuffer.attach(FORMATS.len(), true, |attachments| {
            passes.rasterize(RESOLVE.label, &[&RESOLVE], attachments, |pass, _| pass.draw(0..3, 0..1))
        })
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
