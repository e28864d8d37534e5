//! Volumetric clouds and their shadows, by ray marching the graph's density (after Lei 2024, §3.6).
//!
//! A draft marches one pixel of each small square, another in each frame, and fills in the rest by depth-aware
//! upsampling and temporal reprojection.

mod layer;

#[cfg(test)]
mod tests;

use super::element::{ElementView, SceneElement};
use super::pass::{Output, PassRecorder, PassShader, output, pass_shader};
use super::scene::Scene;
use crate::eval::EvalError;
use crate::gpu::Target;
use layer::{CloudLayer, marched_pixel};

static MARCH: PassShader = pass_shader!(
    "clouds",
    ["sky/aerial_perspective.wgsl", "water/sample.wgsl", "clouds/sample.wgsl", "clouds/ray_march.wgsl"],
    planet: ["planet/atmosphere.wgsl", "planet/clouds.wgsl"]
);
static REPROJECTION: PassShader =
    pass_shader!("cloud reprojection", ["water/sample.wgsl", "clouds/sample.wgsl", "clouds/reprojection.wgsl"]);

const LIGHT: Output = output!("cloud_light", Rgba16Float);
const REFLECTION: Output = output!("cloud_reflection", Rgba16Float);
const FACTS: Output = output!("cloud_facts", Rgba16Float);

#[derive(Default)]
pub struct Clouds {
    /// The last draft's light.
    history: Option<Target>,
}

impl SceneElement for Clouds {
    fn is_in(&self, scene: &Scene) -> bool {
        scene.clouds.is_some()
    }

    fn publish_absent(&self, passes: &mut PassRecorder<'_>) {
        [LIGHT, REFLECTION, FACTS].into_iter().for_each(|output| passes.publish_zeros(output));
        passes.disable("HAS_CLOUDS");
    }

    fn before_lighting(&mut self, passes: &mut PassRecorder<'_>, at: ElementView<'_>) -> Result<(), EvalError> {
        let Some((clouds, settings)) = &at.scene.clouds else { return Ok(()) };
        let stride = at.quality.cloud_stride;
        let history = self.history.take().filter(|_| at.has_history);
        passes.uniforms.cloud_offset = marched_pixel(stride, at.sample);
        let layer = CloudLayer::new(settings, at.scene.time, at.quality.cloud_step_scale);
        let march = passes.compute(&MARCH).calling(clouds).sized(at.window.size.map(|side| side.div_ceil(stride)));
        march.with_uniform("layer", &layer).writes(LIGHT).writes(REFLECTION).writes(FACTS).run()?;
        if stride > 1 {
            let weight = history.as_ref().map_or(0.0, |_| 1.0 - 1.0 / (at.sample + 1).min(2 * stride) as f32);
            let history = history.unwrap_or_else(|| passes.target(LIGHT.name));
            let pass = passes.compute(&REPROJECTION).with("cloud_history", &*history);
            pass.with_uniform("history_weight", &weight).writes(LIGHT).run()?;
            self.history = Some(passes.target(LIGHT.name));
        }
        Ok(())
    }
}
