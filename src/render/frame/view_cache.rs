//! Prepares a view, and caches what later views can use again: mesh blocks, horizon maps and the sky's tables.
//!
//! Everything is keyed by content, so an edit that leaves the ground alone keeps the mesh and its shadows. A real-time
//! frame takes the nearest thing that is cached, and has the streaming thread make what it really wanted.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::prepared_view::{LightingTables, PreparedView};
use super::terrain_geometry::TerrainGeometry;
use crate::cache::{Cache, ContentKey, Shared, SharedCache};
use crate::document::Camera;
use crate::eval::{EvalError, Field};
use crate::raster::Grid;
use crate::render::channel::Channel;
use crate::render::lighting::{HorizonMap, ShadowView, ground_radiance, summed_area_table};
use crate::render::pass::RenderContext;
use crate::render::planet::PlanetGeometry;
use crate::render::post::Exposure;
use crate::render::quality::{CACHED_FOOTPRINT, Quality};
use crate::render::scene::Scene;
use crate::render::settings::PlanetSettings;
use crate::render::sky::{Atmosphere, Sky};
use crate::render::terrain::{
    BlockSource, Clipmap, DetailGoal, HeightSource, MorphHistory, TerrainBounds, TerrainQuadtree,
};
use crate::render::view::{HorizonCascades, View, Window, clearance};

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
    morphs: MorphHistory,
    overviews: Cache<(TerrainBounds, Arc<Grid>)>,
    globes: Cache<PlanetGeometry>,
    /// On a planet, the height of the ground under the last eye.
    ground_below: Shared<f32>,
    latest_horizon_map: Shared<Option<Arc<HorizonMap>>>,
    /// The horizon map of the last picture that was no draft, with its view and quality.
    finished_horizon_map: Option<(Arc<HorizonMap>, View, Quality)>,
    atmospheres: Cache<Arc<Atmosphere>>,
    skies: Cache<Arc<Sky>>,
    sky_views: SharedCache<wgpu::TextureView>,
    /// With the content key of its sky.
    latest_sky_view: Shared<Option<(ContentKey, wgpu::TextureView)>>,
    summed_area_tables: Cache<wgpu::TextureView>,
}

impl Default for ViewCache {
    fn default() -> Self {
        Self {
            clipmap: Clipmap::default(),
            morphs: MorphHistory::default(),
            overviews: Cache::new(32),
            globes: Cache::new(32),
            ground_below: Shared::default(),
            latest_horizon_map: Shared::default(),
            finished_horizon_map: None,
            atmospheres: Cache::new(4),
            skies: Cache::new(8),
            sky_views: SharedCache::new(256),
            latest_sky_view: Shared::default(),
            summed_area_tables: Cache::new(1),
        }
    }
}

impl ViewCache {
    /// A camera that frames the terrain.
    pub fn default_camera(&mut self, context: &mut RenderContext, scene: &Scene) -> Result<Camera, EvalError> {
        match scene.planet {
            Some(PlanetSettings { radius, .. }) => {
                Ok(Camera { target: [0.0; 3], heading: 0.0, pitch: 89.9, distance: 3.6 * radius })
            }
            None => self.overview(context, &scene.ground).map(|(bounds, heights)| bounds.default_camera(&heights)),
        }
    }

    /// Its exposure is that for open ground, until the caller has metered it.
    pub fn prepare(&mut self, context: &mut RenderContext, shot: &RenderRequest) -> Result<PreparedView, EvalError> {
        let RenderRequest { scene, camera, size, quality } = shot;
        let surface_cache = quality.surface_cache.filter(|_| scene.can_cache_surface());
        // The footprint also sets how far trees are drawn, and finer tiles are not worth three times as many trees.
        let bias = if surface_cache.is_some() && scene.scatters.is_empty() { CACHED_FOOTPRINT } else { 1.0 };
        let quality = Quality { surface_cache, footprint: bias * quality.footprint, ..*quality };
        let size = UVec2::from(*size).as_vec2();
        let (view, terrain) = match (&scene.planet, &scene.ground) {
            (Some(planet), HeightSource::Terrain(shape)) => self.planet_view(context, shot, planet, shape)?,
            _ => {
                let source = self.block_source(context, scene)?;
                let goal =
                    DetailGoal::Below { point: View::unconstrained(camera, size).eye, precision: clearance(camera) };
                let view = View::new(camera, size, &self.clipmap.quadtree(context, &source, goal, None)?);
                let whole = shared_view(&view);
                let window = Window::whole(whole.size.ceil().as_uvec2());
                let goal = DetailGoal::Picture { view: whole, window, quality, has_water: scene.water.is_some() };
                let land = self.clipmap.quadtree(context, &source, goal, Some(&mut self.morphs))?;
                (view, TerrainGeometry::Flat(land.into()))
            }
        };
        let (sky, sky_view) = self.sky(context, scene, &view)?;
        let land = terrain.quadtree().filter(|_| scene.channel == Channel::Lit);
        let horizon_map = land.map(|land| self.horizon_map(context, scene, shared_view(&view), quality, land));
        let tables = LightingTables {
            sky_view,
            horizon_map: horizon_map.transpose()?,
            summed_area: if land.is_some() { self.summed_area(context, scene, quality)? } else { None },
            ground_radiance: None,
        };
        let exposure = Exposure::new(scene.planet.is_none().then_some(sky.brightness));
        let shadow_side = ShadowView::side_for(&view, quality.is_draft);
        let mut prepared =
            PreparedView { scene: scene.clone(), view, quality, terrain, sky, tables, exposure, shadow_side };
        if let Some(horizon_map) = prepared.tables.horizon_map.as_ref().filter(|_| !quality.is_draft) {
            let uniforms = prepared.uniforms(Window::whole(shot.size), 0, None);
            prepared.tables.ground_radiance =
                ground_radiance(context, uniforms, &scene.surface, horizon_map, |it| prepared.publish_tables(it))?;
        }
        Ok(prepared)
    }

    /// The terrain for one window of a picture.
    pub fn terrain_for(
        &mut self,
        context: &mut RenderContext,
        prepared: &PreparedView,
        window: Window,
    ) -> Result<TerrainGeometry, EvalError> {
        let PreparedView { ref scene, view, quality, .. } = *prepared;
        if prepared.terrain.quadtree().is_none() || shared_view(&view) == view {
            return Ok(prepared.terrain.clone());
        }
        let source = self.block_source(context, scene)?;
        let goal = DetailGoal::Picture { view, window, quality, has_water: scene.water.is_some() };
        Ok(TerrainGeometry::Flat(self.clipmap.quadtree(context, &source, goal, None)?.into()))
    }

    fn planet_view(
        &mut self,
        context: &mut RenderContext,
        RenderRequest { scene, camera, size, .. }: &RenderRequest,
        planet: &PlanetSettings,
        shape: &Arc<Field>,
    ) -> Result<(View, TerrainGeometry), EvalError> {
        let globe = match self.globes.get(shape.key) {
            Some(globe) => globe,
            None => {
                let globe = PlanetGeometry::measure(&mut context.evaluator, shape, planet.radius, &context.task)?;
                self.globes.insert(shape.key, globe, 1)
            }
        };
        let sea = scene.water.as_ref().map_or(f32::MIN, |(_, water)| water.level);
        let view = globe.clear_view(context, (shape, sea), camera, UVec2::from(*size).as_vec2(), &self.ground_below)?;
        Ok((view, TerrainGeometry::Planet(globe)))
    }

    fn block_source(&mut self, context: &mut RenderContext, scene: &Scene) -> Result<BlockSource, EvalError> {
        Ok(BlockSource { ground: scene.ground.clone(), bounds: self.overview(context, &scene.ground)?.0 })
    }

    fn overview(
        &mut self,
        context: &mut RenderContext,
        ground: &HeightSource,
    ) -> Result<(TerrainBounds, Arc<Grid>), EvalError> {
        if let Some(overview) = self.overviews.get(ground.whole_key()) {
            return Ok(overview);
        }
        let (heights, ball_radius) = match ground {
            HeightSource::Terrain(shape) => {
                (context.evaluator.grid(shape, shape.world.grid_size(OVERVIEW_SAMPLES), &context.task)?, 0.0)
            }
            HeightSource::Swatch(period) => (Grid::from_fn([2; 2], |_, _| 0.0), 0.4 * period),
        };
        let bounds =
            TerrainBounds { extent: ground.extent(), range: heights.range(), is_cut: ground.is_cut(), ball_radius };
        Ok(self.overviews.insert(ground.whole_key(), (bounds, heights.into()), 1))
    }

    /// A draft keeps the shadows that there are for as long as it can, so that they do not change as the camera moves.
    fn horizon_map(
        &mut self,
        context: &mut RenderContext,
        scene: &Arc<Scene>,
        view: View,
        quality: Quality,
        land: &TerrainQuadtree,
    ) -> Result<Arc<HorizonMap>, EvalError> {
        let key = HorizonMap::key_of(scene);
        let cascades =
            HorizonCascades::around(&view, [land.distance_from(view.eye), land.span_from(view.eye)], &quality);
        let finished = self.finished_horizon_map.clone().filter(|(_, seen, with)| (*seen, *with) == (view, quality));
        let latest = self.latest_horizon_map.lock().clone().filter(|map| map.key == key && quality.is_draft);
        let known = finished.map(|(map, ..)| map).filter(|map| map.key == key).or(latest);
        if let Some(map) = known.as_ref().filter(|map| !quality.is_draft || map.suits(&view, &cascades)) {
            *self.latest_horizon_map.lock() = Some(map.clone());
            return Ok(map.clone());
        }

        let source = self.block_source(context, scene)?;
        let (clipmap, scene, latest) = (self.clipmap.clone(), scene.clone(), self.latest_horizon_map.clone());
        let make = move |context: &mut RenderContext| {
            let land = clipmap.quadtree(context, &source, DetailGoal::Shadows { view, quality }, None)?;
            let map = Arc::new(HorizonMap::new(context, &scene, (&view, &quality), cascades, &land)?);
            *latest.lock() = Some(map.clone());
            Ok(map)
        };
        if let Some(map) = known.filter(|_| context.is_real_time()) {
            context.load("horizon map", move |context| make(context).map(drop))?;
            return Ok(map);
        }
        let map = make(context)?;
        if !quality.is_draft {
            self.finished_horizon_map = Some((map.clone(), view, quality));
        }
        Ok(map)
    }

    fn sky(
        &mut self,
        context: &mut RenderContext,
        scene: &Scene,
        view: &View,
    ) -> Result<(Arc<Sky>, wgpu::TextureView), EvalError> {
        let settings = scene.sky;
        let rise = scene.sun.direction.y;
        let key = ContentKey::of((bytemuck::bytes_of(&settings), rise.to_bits()));
        let sky = self.skies.get_or_make(key, || {
            let medium = settings.medium();
            let make = || Arc::new(Atmosphere::new(medium));
            let atmosphere = (settings.painted == 0.0)
                .then(|| self.atmospheres.get_or_make(ContentKey::of(format!("{medium:?}")), make));
            Arc::new(Sky::new(context.gpu(), settings, atmosphere, rise))
        });
        let height = sky.quantized_height(if scene.planet.is_some() { 0.0 } else { view.eye.y });
        let is_curved = view.curvature > 0.0;
        let view_key = ContentKey::of((key, height.to_bits(), is_curved));
        let (own, tables, latest) = (sky.clone(), self.sky_views.clone(), self.latest_sky_view.clone());
        let make = move |context: &mut RenderContext| {
            let table = tables.get_or_make(view_key, || own.sky_view(context.gpu(), height, is_curved));
            *latest.lock() = Some((key, table.clone()));
            table
        };
        let stand_in = self.latest_sky_view.lock().clone().filter(|(known, _)| *known == key);
        match stand_in.filter(|_| context.is_real_time() && self.sky_views.get(view_key).is_none()) {
            Some((_, table)) => {
                context.load("sky view", move |context| {
                    make(context);
                    Ok(())
                })?;
                Ok((sky, table))
            }
            None => Ok((sky, make(context))),
        }
    }

    /// A draft does without the table until a finished picture has made it.
    fn summed_area(
        &mut self,
        context: &mut RenderContext,
        scene: &Scene,
        quality: Quality,
    ) -> Result<Option<wgpu::TextureView>, EvalError> {
        let key = ContentKey::of((scene.ground.whole_key(), bytemuck::bytes_of(&scene.sun)));
        Ok(match (self.summed_area_tables.get(key), &scene.ground) {
            _ if !scene.is_filtered => None,
            (None, HeightSource::Terrain(shape)) if !quality.is_draft => {
                let table = summed_area_table(&mut context.evaluator, shape, &scene.sun, &context.task)?;
                Some(self.summed_area_tables.insert(key, table, 1))
            }
            (table, _) => table,
        })
    }
}

/// All the tiles of a large picture share the shadows of a smaller one, which has this view.
fn shared_view(view: &View) -> View {
    let size: Vec2 = view.size * (MAX_TILE_SIDE as f32 / view.size.max_element()).min(1.0);
    View { size, ..*view }
}
