//! Prepares a view, and caches what later views can use again: mesh blocks, horizon maps and the sky's tables.
//!
//! Everything is keyed by content, so an edit that leaves the ground alone keeps the mesh and its shadows.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::prepared_view::{LightingTables, PreparedView};
use super::terrain_geometry::TerrainGeometry;
use crate::cache::{Cache, ContentKey};
use crate::document::Camera;
use crate::eval::{EvalError, Evaluator, Field};
use crate::gpu::Gpu;
use crate::raster::Grid;
use crate::render::lighting::{HorizonMap, ShadowCascades, empty_summed_area_table, summed_area_table};
use crate::render::planet::{PlanetGeometry, PlanetSettings, atmosphere_tables};
use crate::render::quality::Quality;
use crate::render::scene::Scene;
use crate::render::sky::{Atmosphere, Sky};
use crate::render::terrain::{BlockSource, Clipmap, HeightSource, TerrainBounds, TerrainQuadtree};
use crate::render::view::{View, clearance};
use crate::task::Task;

/// Larger pictures are drawn in squares of this side, which bounds the memory that one needs.
pub const MAX_TILE_SIDE: u32 = 2048;
/// The samples along the world's longer side, in the coarse bake that gives its bounds and the default camera.
const OVERVIEW_SAMPLES: u32 = 128;

/// A picture to be drawn.
#[derive(Clone)]
pub struct RenderRequest {
    pub scene: Arc<Scene>,
    pub camera: Camera,
    pub size: [u32; 2],
    pub quality: Quality,
}

impl PartialEq for RenderRequest {
    fn eq(&self, other: &Self) -> bool {
        (self.scene.key(), self.camera, self.size, self.quality)
            == (other.scene.key(), other.camera, other.size, other.quality)
    }
}

pub struct ViewCache {
    clipmap: Clipmap,
    overviews: Cache<Arc<Grid>>,
    globes: Cache<PlanetGeometry>,
    draft_horizon_map: Option<Arc<HorizonMap>>,
    /// The horizon map of the last picture that was no draft, with its view and quality.
    finished_horizon_map: Option<(Arc<HorizonMap>, View, Quality)>,
    atmospheres: Cache<Arc<Atmosphere>>,
    skies: Cache<Arc<Sky>>,
    sky_views: Cache<wgpu::TextureView>,
    planet_atmospheres: Cache<wgpu::TextureView>,
    summed_area_tables: Cache<wgpu::TextureView>,
}

impl Default for ViewCache {
    fn default() -> Self {
        Self {
            clipmap: Clipmap::default(),
            overviews: Cache::new(32),
            globes: Cache::new(32),
            draft_horizon_map: None,
            finished_horizon_map: None,
            atmospheres: Cache::new(4),
            skies: Cache::new(8),
            sky_views: Cache::new(64),
            planet_atmospheres: Cache::new(4),
            summed_area_tables: Cache::new(1),
        }
    }
}

impl ViewCache {
    /// A camera that frames the terrain.
    pub fn default_camera(
        &mut self,
        evaluator: &mut Evaluator,
        scene: &Scene,
        task: &Task,
    ) -> Result<Camera, EvalError> {
        match scene.planet {
            Some(PlanetSettings { radius, .. }) => {
                Ok(Camera { target: [0.0; 3], heading: 0.0, pitch: 89.9, distance: 3.6 * radius })
            }
            None => {
                self.overview(evaluator, &scene.ground, task).map(|(outline, heights)| outline.default_camera(&heights))
            }
        }
    }

    pub fn prepare(
        &mut self,
        evaluator: &mut Evaluator,
        shot: &RenderRequest,
        task: &Task,
    ) -> Result<PreparedView, EvalError> {
        let RenderRequest { scene, camera, size, quality } = shot;
        if let (Some(planet), HeightSource::Terrain(shape)) = (&scene.planet, &scene.ground) {
            return self.prepare_planet(evaluator, shot, planet, shape, task);
        }
        let ground = &scene.ground;
        let size = UVec2::from(*size).as_vec2();
        let (outline, _) = self.overview(evaluator, ground, task)?;
        let eye = View::unconstrained(camera, size).eye;
        let below = self.clipmap.quadtree_below(
            BlockSource { evaluator, ground, bounds: outline, task },
            eye,
            clearance(camera),
        )?;
        let view = View::new(camera, size, &below);
        // All the parts of a large picture share the shadows of a smaller one.
        let whole = View { size: size * (MAX_TILE_SIDE as f32 / size.max_element()).min(1.0), ..view };
        let source = BlockSource { evaluator, ground, bounds: outline, task };
        let land = Arc::new(self.clipmap.quadtree_for_view(source, &whole, [Vec2::ZERO, whole.size], quality)?);

        let quality =
            Quality { surface_cache: quality.surface_cache.filter(|_| outline.ball_radius == 0.0), ..*quality };
        let (sky, sky_view) = self.sky(&evaluator.gpu, scene, view.eye.y);
        let horizon_map = Some(self.horizon_map(evaluator, scene, &whole, &land, quality, task)?);
        let summed_area = self.summed_area(evaluator, scene, quality, task)?;
        let tables = LightingTables { sky_view, horizon_map, planet_atmosphere: None, summed_area };
        Ok(PreparedView { scene: scene.clone(), view, quality, terrain: TerrainGeometry::Flat(land), sky, tables })
    }

    /// Narrows a view to a rectangle of its picture. Each tile of a large picture has a mesh of its own.
    pub fn prepare_tile(
        &mut self,
        evaluator: &mut Evaluator,
        prepared: &PreparedView,
        window: [UVec2; 2],
        task: &Task,
    ) -> Result<PreparedView, EvalError> {
        let Some(land) =
            prepared.terrain.quadtree().filter(|_| prepared.view.size.max_element() > MAX_TILE_SIDE as f32)
        else {
            return Ok(prepared.clone());
        };
        let source = BlockSource { evaluator, ground: &prepared.scene.ground, bounds: land.bounds, task };
        let land = self.clipmap.quadtree_for_view(
            source,
            &prepared.view,
            window.map(|corner| corner.as_vec2()),
            &prepared.quality,
        )?;
        Ok(PreparedView { terrain: TerrainGeometry::Flat(land.into()), ..prepared.clone() })
    }

    fn prepare_planet(
        &mut self,
        evaluator: &mut Evaluator,
        RenderRequest { scene, camera, size, quality }: &RenderRequest,
        planet: &PlanetSettings,
        shape: &Field,
        task: &Task,
    ) -> Result<PreparedView, EvalError> {
        let globe = match self.globes.get(shape.key) {
            Some(globe) => globe,
            None => self.globes.insert(shape.key, PlanetGeometry::measure(evaluator, shape, planet.radius, task)?, 1),
        };
        let sea = scene.water.as_ref().map_or(f32::MIN, |(_, water)| water.level);
        let view = globe.clear_view(evaluator, (shape, sea), camera, UVec2::from(*size).as_vec2(), task)?;
        let gpu = &evaluator.gpu;
        let medium = scene.sky.medium();
        let (sky, sky_view) = self.sky(gpu, scene, 0.0);
        let air = self
            .planet_atmospheres
            .get_or_make(ContentKey::of(format!("{medium:?} {planet:?}")), || atmosphere_tables(gpu, medium, planet));
        let tables = LightingTables {
            sky_view,
            horizon_map: None,
            planet_atmosphere: Some(air),
            summed_area: empty_summed_area_table(gpu),
        };
        let quality = Quality { surface_cache: None, ..*quality };
        Ok(PreparedView { scene: scene.clone(), view, quality, terrain: TerrainGeometry::Planet(globe), sky, tables })
    }

    fn overview(
        &mut self,
        evaluator: &mut Evaluator,
        ground: &HeightSource,
        task: &Task,
    ) -> Result<(TerrainBounds, Arc<Grid>), EvalError> {
        let heights = match (self.overviews.get(ground.whole_key()), ground) {
            (Some(heights), _) => heights,
            (None, HeightSource::Terrain(shape)) => {
                let heights = evaluator.grid(shape, shape.world.grid_size(OVERVIEW_SAMPLES), task)?;
                self.overviews.insert(ground.whole_key(), heights.into(), 1)
            }
            (None, HeightSource::Swatch(_)) => Grid::from_fn([2; 2], |_, _| 0.0).into(),
        };
        let ball_radius = if let HeightSource::Swatch(period) = ground { 0.4 * period } else { 0.0 };
        Ok((
            TerrainBounds { extent: ground.extent(), range: heights.range(), is_cut: ground.is_cut(), ball_radius },
            heights,
        ))
    }

    /// A draft keeps the shadows that there are for as long as it can, so that they do not change as the camera moves.
    fn horizon_map(
        &mut self,
        evaluator: &mut Evaluator,
        scene: &Scene,
        view: &View,
        land: &TerrainQuadtree,
        quality: Quality,
        task: &Task,
    ) -> Result<Arc<HorizonMap>, EvalError> {
        let bearing = scene.sun.bearing();
        let cascades = ShadowCascades::around(view, land, &quality);
        let key = ContentKey::of((scene.shadow_key(), bearing.as_ivec2()));
        let finished = self
            .finished_horizon_map
            .iter()
            .filter(|(_, seen, with)| quality.is_draft || (seen, with) == (view, &quality));
        let mut known = finished
            .map(|(horizon_map, ..)| horizon_map)
            .chain(self.draft_horizon_map.iter().filter(|_| quality.is_draft));
        if let Some(horizon_map) =
            known.find(|horizon_map| horizon_map.key == key && horizon_map.cascades.can_replace(&cascades))
        {
            return Ok(horizon_map.clone());
        }
        let water = scene.water.as_ref().map(|(field, _)| &**field);
        let horizon_map = Arc::new(HorizonMap::new(evaluator, key, cascades, (land, water), bearing, task)?);
        match quality.is_draft {
            true => self.draft_horizon_map = Some(horizon_map.clone()),
            false => self.finished_horizon_map = Some((horizon_map.clone(), *view, quality)),
        }
        Ok(horizon_map)
    }

    fn sky(&mut self, gpu: &Gpu, scene: &Scene, height: f32) -> (Arc<Sky>, wgpu::TextureView) {
        let settings = scene.sky;
        let rise = scene.sun.direction.y;
        let key = ContentKey::of((bytemuck::bytes_of(&settings), rise.to_bits()));
        let sky = self.skies.get_or_make(key, || {
            let medium = settings.medium();
            let make = || Arc::new(Atmosphere::new(medium));
            let atmosphere = (settings.painted == 0.0)
                .then(|| self.atmospheres.get_or_make(ContentKey::of(format!("{medium:?}")), make));
            Arc::new(Sky::new(gpu, settings, atmosphere, rise))
        });
        let height = sky.quantized_height(height);
        let sky_view =
            self.sky_views.get_or_make(ContentKey::of((key, height.to_bits())), || sky.sky_view(gpu, height));
        (sky, sky_view)
    }

    /// A draft does without the table until a finished picture has made it.
    fn summed_area(
        &mut self,
        evaluator: &mut Evaluator,
        scene: &Scene,
        quality: Quality,
        task: &Task,
    ) -> Result<wgpu::TextureView, EvalError> {
        let key = ContentKey::of((scene.ground.whole_key(), bytemuck::bytes_of(&scene.sun)));
        Ok(match (self.summed_area_tables.get(key), &scene.ground) {
            (Some(table), _) => table,
            (None, HeightSource::Terrain(shape)) if scene.is_filtered && !quality.is_draft => {
                self.summed_area_tables.insert(key, summed_area_table(evaluator, shape, &scene.sun, task)?, 1)
            }
            _ => empty_summed_area_table(&evaluator.gpu),
        })
    }
}
