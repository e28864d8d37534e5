//! Sets the stage for a picture, and keeps the land, its shadows and the sky from one to the next.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::atmosphere::Atmosphere;
use super::clipmap::{Clipmap, Source};
use super::globe::{Globe, Planet};
use super::land::{Land, Outline};
use super::quality::Quality;
use super::scene::{Ground, Scene};
use super::shade::{Nest, Shade};
use super::sky::Sky;
use super::stage::{Footing, Stage, Tables};
use super::view::{self, View};
use super::{filtering, shell};
use crate::cache::{Cache, Key};
use crate::document::Camera;
use crate::eval::{EvalError, Evaluator, Field};
use crate::gpu::Gpu;
use crate::raster::Grid;
use crate::task::Task;

/// Larger pictures are drawn in squares of this side, which bounds the memory that one needs.
pub const TILE: u32 = 2048;
/// Along the world's longer side, for its outline and for framing it.
const SURVEY_SAMPLES: u32 = 128;

/// A picture to be drawn.
#[derive(Clone)]
pub struct Shot {
    pub scene: Arc<Scene>,
    pub camera: Camera,
    pub size: [u32; 2],
    pub quality: Quality,
}

impl PartialEq for Shot {
    fn eq(&self, other: &Self) -> bool {
        (self.scene.key(), self.camera, self.size, self.quality)
            == (other.scene.key(), other.camera, other.size, other.quality)
    }
}

pub struct Crew {
    clipmap: Clipmap,
    surveys: Cache<Arc<Grid>>,
    globes: Cache<Globe>,
    /// The last shadows, and those of the last picture that was no draft, with what that was.
    shade: Option<Arc<Shade>>,
    finished_shade: Option<(Arc<Shade>, View, Quality)>,
    atmospheres: Cache<Arc<Atmosphere>>,
    skies: Cache<Arc<Sky>>,
    domes: Cache<wgpu::TextureView>,
    shells: Cache<wgpu::TextureView>,
    summed: Cache<wgpu::TextureView>,
}

impl Default for Crew {
    fn default() -> Self {
        Self {
            clipmap: Clipmap::default(),
            surveys: Cache::new(32),
            globes: Cache::new(32),
            shade: None,
            finished_shade: None,
            atmospheres: Cache::new(4),
            skies: Cache::new(8),
            domes: Cache::new(64),
            shells: Cache::new(4),
            summed: Cache::new(1),
        }
    }
}

impl Crew {
    /// One that frames the land.
    pub fn first_camera(&mut self, evaluator: &mut Evaluator, scene: &Scene, task: &Task) -> Result<Camera, EvalError> {
        match scene.planet {
            Some(Planet { radius, .. }) => {
                Ok(Camera { target: [0.0; 3], heading: 0.0, pitch: 89.9, distance: 3.6 * radius })
            }
            None => {
                self.survey(evaluator, &scene.ground, task).map(|(outline, heights)| outline.first_camera(&heights))
            }
        }
    }

    pub fn stage(&mut self, evaluator: &mut Evaluator, shot: &Shot, task: &Task) -> Result<Stage, EvalError> {
        let Shot { scene, camera, size, quality } = shot;
        if let (Some(planet), Ground::Terrain(shape)) = (&scene.planet, &scene.ground) {
            return self.round_stage(evaluator, shot, planet, shape, task);
        }
        let (ground, size) = (&scene.ground, UVec2::from(*size).as_vec2());
        let (outline, _) = self.survey(evaluator, ground, task)?;
        let eye = View::regardless(camera, size).eye;
        let below = self.clipmap.below(Source { evaluator, ground, outline, task }, eye, view::clearance(camera))?;
        let view = View::new(camera, size, &below);
        // All the parts of a large picture share the shadows of a smaller one.
        let whole = View { size: size * (TILE as f32 / size.max_element()).min(1.0), ..view };
        let source = Source { evaluator, ground, outline, task };
        let land = Arc::new(self.clipmap.seen(source, &whole, [Vec2::ZERO, whole.size], quality)?);

        let quality = Quality { caching: quality.caching.filter(|_| outline.ball_radius == 0.0), ..*quality };
        let (sky, dome) = self.sky(&evaluator.gpu, scene, view.eye.y);
        let shade = self.shade(evaluator, scene, &whole, &land, quality, task)?;
        let summed = self.summed(evaluator, scene, quality, task)?;
        let tables = Tables { dome, skyline: shade.skyline.clone(), openness: shade.openness.clone(), summed };
        Ok(Stage {
            scene: scene.clone(),
            view,
            quality,
            footing: Footing::Land(land),
            nest: Some(shade.nest),
            sky,
            tables,
        })
    }

    /// For a rectangle of the picture. Each part of a large one has a mesh of its own.
    pub fn part(
        &mut self,
        evaluator: &mut Evaluator,
        stage: &Stage,
        window: [UVec2; 2],
        task: &Task,
    ) -> Result<Stage, EvalError> {
        let Some(land) = stage.footing.land().filter(|_| stage.view.size.max_element() > TILE as f32) else {
            return Ok(stage.clone());
        };
        let source = Source { evaluator, ground: &stage.scene.ground, outline: land.outline, task };
        let land = self.clipmap.seen(source, &stage.view, window.map(|corner| corner.as_vec2()), &stage.quality)?;
        Ok(Stage { footing: Footing::Land(land.into()), ..stage.clone() })
    }

    fn round_stage(
        &mut self,
        evaluator: &mut Evaluator,
        Shot { scene, camera, size, quality }: &Shot,
        planet: &Planet,
        shape: &Field,
        task: &Task,
    ) -> Result<Stage, EvalError> {
        let globe = match self.globes.get(shape.key) {
            Some(globe) => globe,
            None => self.globes.insert(shape.key, Globe::survey(evaluator, shape, planet.radius, task)?, 1),
        };
        let sea = scene.water.as_ref().map_or(f32::MIN, |(_, water)| water.level);
        let view = globe.clear_view(evaluator, (shape, sea), camera, UVec2::from(*size).as_vec2(), task)?;
        let (gpu, medium) = (&evaluator.gpu, scene.sky.medium());
        let (sky, dome) = self.sky(gpu, scene, 0.0);
        let air =
            self.shells.get_or_make(Key::of(format!("{medium:?} {planet:?}")), || shell::tables(gpu, medium, planet));
        let tables = Tables { dome, skyline: air.clone(), openness: air, summed: filtering::no_table(gpu) };
        let quality = Quality { caching: None, ..*quality };
        Ok(Stage { scene: scene.clone(), view, quality, footing: Footing::Globe(globe), nest: None, sky, tables })
    }

    fn survey(
        &mut self,
        evaluator: &mut Evaluator,
        ground: &Ground,
        task: &Task,
    ) -> Result<(Outline, Arc<Grid>), EvalError> {
        let heights = match (self.surveys.get(ground.whole_key()), ground) {
            (Some(heights), _) => heights,
            (None, Ground::Terrain(shape)) => {
                let heights = evaluator.grid(shape, shape.world.grid_size(SURVEY_SAMPLES), task)?;
                self.surveys.insert(ground.whole_key(), heights.into(), 1)
            }
            (None, Ground::Swatch(_)) => Grid::from_fn([2; 2], |_, _| 0.0).into(),
        };
        let ball_radius = if let Ground::Swatch(period) = ground { 0.4 * period } else { 0.0 };
        Ok((Outline { extent: ground.extent(), range: heights.range(), is_cut: ground.is_cut(), ball_radius }, heights))
    }

    /// A draft keeps the shadows that there are for as long as it can, so that they do not change as the camera moves.
    fn shade(
        &mut self,
        evaluator: &mut Evaluator,
        scene: &Scene,
        view: &View,
        land: &Land,
        quality: Quality,
        task: &Task,
    ) -> Result<Arc<Shade>, EvalError> {
        let (bearing, nest) = (scene.sun.bearing(), Nest::around(view, land, &quality));
        let key = Key::of((scene.shade_key(), bearing.as_ivec2()));
        let finished =
            self.finished_shade.iter().filter(|(_, seen, with)| quality.is_draft || (seen, with) == (view, &quality));
        let mut known = finished.map(|(shade, ..)| shade).chain(self.shade.iter().filter(|_| quality.is_draft));
        if let Some(shade) = known.find(|shade| shade.key == key && shade.nest.serves_for(&nest)) {
            return Ok(shade.clone());
        }
        let water = scene.water.as_ref().map(|(field, _)| &**field);
        let shade = Arc::new(Shade::new(evaluator, key, nest, (land, water), bearing, task)?);
        match quality.is_draft {
            true => self.shade = Some(shade.clone()),
            false => self.finished_shade = Some((shade.clone(), *view, quality)),
        }
        Ok(shade)
    }

    fn sky(&mut self, gpu: &Gpu, scene: &Scene, height: f32) -> (Arc<Sky>, wgpu::TextureView) {
        let (settings, rise) = (scene.sky, scene.sun.direction.y);
        let key = Key::of((bytemuck::bytes_of(&settings), rise.to_bits()));
        let sky = self.skies.get_or_make(key, || {
            let medium = settings.medium();
            let make = || Arc::new(Atmosphere::new(medium));
            let atmosphere =
                (settings.painted == 0.0).then(|| self.atmospheres.get_or_make(Key::of(format!("{medium:?}")), make));
            Arc::new(Sky::new(gpu, settings, atmosphere, rise))
        });
        let height = sky.viewpoint(height);
        let dome = self.domes.get_or_make(Key::of((key, height.to_bits())), || sky.dome(gpu, height));
        (sky, dome)
    }

    /// A draft does without the table until a finished picture has made it.
    fn summed(
        &mut self,
        evaluator: &mut Evaluator,
        scene: &Scene,
        quality: Quality,
        task: &Task,
    ) -> Result<wgpu::TextureView, EvalError> {
        let key = Key::of((scene.ground.whole_key(), bytemuck::bytes_of(&scene.sun)));
        Ok(match (self.summed.get(key), &scene.ground) {
            (Some(table), _) => table,
            (None, Ground::Terrain(shape)) if scene.is_filtered && !quality.is_draft => {
                self.summed.insert(key, filtering::table(evaluator, shape, &scene.sun, task)?, 1)
            }
            _ => filtering::no_table(&evaluator.gpu),
        })
    }
}
