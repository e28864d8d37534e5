//! Water: Gerstner waves from a wind spectrum, with absorption, refraction, sun glitter and screen-space reflections.
//!
//! `surface.wgsl` finds the surface before the ground is lit, since it wets the shore and reflects the clouds.
//! `shading.wgsl` shades it afterwards, since it reflects and refracts the lit ground.

mod spectrum;

#[cfg(test)]
mod tests;

use glam::Vec3Swizzles;

use super::element::{ElementView, SceneElement};
use super::gbuffer::GEOMETRY;
use super::lighting::RADIANCE;
use super::pass::{Output, PassRecorder, PassShader, output, pass_shader};
use super::scene::Scene;
use crate::eval::EvalError;
use spectrum::WaveSpectrum;

static SURFACE: PassShader = pass_shader!(
    "water surface",
    ["water/sample.wgsl", "water/spectrum.wgsl", "water/surface.wgsl"],
    planet: ["planet/atmosphere.wgsl", "planet/ocean.wgsl"]
);
static SHADING: PassShader = pass_shader!(
    "water shading",
    [
        "sky/aerial_perspective.wgsl",
        "lighting/radiance.wgsl",
        "lighting/horizon_map.wgsl",
        "clouds/sample.wgsl",
        "water/sample.wgsl",
        "water/spectrum.wgsl",
        "water/shading.wgsl",
    ],
    planet: ["planet/atmosphere.wgsl", "planet/ocean.wgsl"]
);

const WATER_SAMPLES: Output = output!("water_samples", Rgba32Uint);

pub struct Water;

impl SceneElement for Water {
    fn is_in(&self, scene: &Scene) -> bool {
        scene.water.is_some()
    }

    fn publish_absent(&self, passes: &mut PassRecorder<'_>) {
        passes.publish_zeros(WATER_SAMPLES);
    }

    fn before_lighting(&mut self, passes: &mut PassRecorder<'_>, at: ElementView<'_>) -> Result<(), EvalError> {
        let Some((water, settings)) = &at.scene.water else { return Ok(()) };
        passes.publish_uniform("sea", &WaveSpectrum::new(settings, at.view.eye.xz(), at.scene.time));
        passes.compute(&SURFACE).calling(water).writes(WATER_SAMPLES).run()
    }

    fn after_lighting(&mut self, passes: &mut PassRecorder<'_>, at: ElementView<'_>) -> Result<(), EvalError> {
        let Some((water, _)) = &at.scene.water else { return Ok(()) };
        passes.compute(&SHADING).calling(water).writes(RADIANCE).writes(GEOMETRY).run()
    }
}
