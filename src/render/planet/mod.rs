//! A whole planet: the flat world's graph on six stereographic charts, ray-marched, under a spherical atmosphere.
//!
//! Its shaders override those parts of the flat world's shaders that assume a level ground. As an element, it adds the
//! tables of its atmosphere, and marched shadows in place of horizon maps.

mod atmosphere;
mod geometry;

#[cfg(test)]
mod tests;

pub use geometry::PlanetGeometry;

use super::element::{ElementView, SceneElement};
use super::pass::{Output, PassRecorder, PassShader, output, pass_shader};
use super::scene::Scene;
use super::terrain::HeightSource;
use crate::cache::{Cache, ContentKey};
use crate::eval::EvalError;

static SHADOWS: PassShader = pass_shader!(
    "planet shadows",
    ["terrain/ray_march.wgsl", "planet/geometry.wgsl", "planet/ray_march.wgsl", "planet/shadow.wgsl"]
);

const PLANET_SHADOWS: Output = output!("planet_shadows", R32Float);

pub struct Planet {
    atmospheres: Cache<wgpu::TextureView>,
}

impl Default for Planet {
    fn default() -> Self {
        Self { atmospheres: Cache::new(4) }
    }
}

impl SceneElement for Planet {
    fn is_in(&self, scene: &Scene) -> bool {
        scene.planet.is_some()
    }

    fn before_lighting(&mut self, passes: &mut PassRecorder<'_>, at: ElementView<'_>) -> Result<(), EvalError> {
        let (Some(planet), HeightSource::Terrain(shape)) = (&at.scene.planet, &at.scene.ground) else { return Ok(()) };
        let medium = at.scene.sky.medium();
        let make = || atmosphere::atmosphere_tables(passes.context.gpu(), medium, planet);
        let tables = self.atmospheres.get_or_make(ContentKey::of(format!("{medium:?} {planet:?}")), make);
        passes.publish("atmosphere_tables", &tables);
        if at.quality.is_draft {
            passes.publish_zeros(PLANET_SHADOWS);
            return Ok(());
        }
        passes.compute(&SHADOWS).calling(shape).writes(PLANET_SHADOWS).run()
    }
}
