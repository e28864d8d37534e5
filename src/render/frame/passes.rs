//! The list of a frame's passes, and the list of scene elements.
//!
//! [`FrameRenderer::draw`] has the passes in order. Each names, in backquotes, the resources that it reads and writes.
//! Stills, drafts and moving frames all run it.

use super::prepared_view::PreparedView;
use super::terrain_geometry::TerrainGeometry;
use crate::eval::EvalError;
use crate::gpu::{Gpu, Readback};
use crate::render::channel::Channel;
use crate::render::element::{ElementView, SceneElement};
use crate::render::gbuffer::{self, GBuffer, SurfaceCache};
use crate::render::lighting::{self, ShadowMaps, ShadowView};
use crate::render::meshes::MeshDraws;
use crate::render::pass::PassRecorder;
use crate::render::post::{self, Destination, Resolve};
use crate::render::terrain::{HeightSource, MeshRenderer, MeshView, RayMarcher};
use crate::render::view::Window;
use crate::render::{clouds, planet, scatter, swatch, water};

/// In the order that their hooks are called. Clouds come after water, since they are reflected in it.
fn scene_elements() -> Vec<Box<dyn SceneElement>> {
    vec![
        Box::new(planet::Planet::default()),
        Box::new(swatch::SwatchBall::default()),
        Box::new(scatter::Scatter::default()),
        Box::new(water::Water),
        Box::new(clouds::Clouds::default()),
    ]
}

/// One sample for each pixel of a window.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub prepared: &'a PreparedView,
    pub window: Window,
    /// The terrain for that window.
    pub terrain: &'a TerrainGeometry,
    pub resolve: Resolve<'a>,
    pub destination: &'a Destination,
    /// Whether the exposure meter is read.
    pub is_metered: bool,
}

/// What the passes keep from one frame to the next.
pub struct FrameRenderer {
    terrain: MeshRenderer,
    marcher: RayMarcher,
    shadow_maps: ShadowMaps,
    pub surface_cache: Option<SurfaceCache>,
    elements: Vec<Box<dyn SceneElement>>,
}

impl FrameRenderer {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            terrain: MeshRenderer::new(gpu),
            marcher: RayMarcher::default(),
            shadow_maps: ShadowMaps::default(),
            surface_cache: None,
            elements: scene_elements(),
        }
    }

    /// Records the frame. Returns the meter's readings, if they were asked for.
    pub fn draw(&mut self, passes: &mut PassRecorder<'_>, frame: Frame<'_>) -> Result<Option<Readback>, EvalError> {
        let drawn = self.record_passes(passes, frame);
        drawn.inspect_err(|_| self.shadow_maps.invalidate())
    }

    fn record_passes(
        &mut self,
        passes: &mut PassRecorder<'_>,
        frame: Frame<'_>,
    ) -> Result<Option<Readback>, EvalError> {
        let Frame { prepared, resolve, destination, .. } = frame;
        let scene = &*prepared.scene;
        let at = frame.element_view();
        prepared.publish_tables(passes);

        // Elements choose their instances.
        let mut batches = Vec::new();
        self.elements.iter().filter(|it| !it.is_in(scene)).for_each(|element| element.publish_absent(passes));
        self.each_element(at, |element| element.prepare(passes, at).map(|own| batches.extend(own)))?;
        let meshes = MeshDraws::upload(passes, batches);

        // Shadows: write `terrain_shadow_map`, `mesh_shadow_map` and `sky_shadow_map`.
        if let Some(shadow_view) = frame.shadow_view().filter(|_| scene.channel == Channel::Lit) {
            self.shadow_maps.draw(passes, &mut self.terrain, meshes.as_ref(), shadow_view)?;
        }

        // The G-buffer. Terrain writes `geometry`, instances write `geometry` and `surfaces`, and then the rest of
        // `surfaces` is filled in.
        let gbuffer = GBuffer::new(passes);
        let sky_rows = self.draw_terrain(passes, &gbuffer, frame)?;
        meshes.iter().try_for_each(|meshes| meshes.draw(passes, &gbuffer))?;
        self.draw_surfaces(passes, &gbuffer, frame, sky_rows)?;

        if scene.channel == Channel::Lit {
            // Trees replace `geometry` and `surfaces`. Water writes `water_samples`, and clouds write `cloud_light`,
            // `cloud_reflection` and `cloud_facts`.
            self.each_element(at, |element| element.before_lighting(passes, at))?;
            // Reads `geometry`, the horizon maps, the sun's shadow maps and `cloud_facts`, and writes `visibility`.
            lighting::find_visibility(passes)?;
            // At rest: reads the G-buffer, `cascade_heights` and `sky_shadow_map`, and writes `traced_skylight`.
            lighting::trace_skylight(passes, prepared.tables.ground_radiance.as_ref())?;
            // Reads those two, the G-buffer and `water_samples`, and writes `radiance`.
            lighting::light(passes, &scene.lighting)?;
            // Water reflects and refracts `radiance`, and replaces it and `geometry`.
            self.each_element(at, |element| element.after_lighting(passes, at))?;
            // Reads `radiance`, `geometry`, `cloud_light` and the sky's tables, and writes `color`.
            post::add_air(passes)?;
        } else {
            // Reads the G-buffer, and writes `color`.
            post::show_channel(passes)?;
        }

        // Reads `color` and the `mean` or the `history`, and writes `resolved_light`.
        post::resolve(passes, resolve, destination)?;
        // The film reads `resolved_light`, and writes `picture`.
        post::develop(passes, resolve, destination)?;
        // Reads `color`.
        frame.is_metered.then(|| post::meter(passes)).transpose()
    }

    fn each_element(
        &mut self,
        at: ElementView<'_>,
        mut hook: impl FnMut(&mut dyn SceneElement) -> Result<(), EvalError>,
    ) -> Result<(), EvalError> {
        self.elements.iter_mut().filter(|element| element.is_in(at.scene)).try_for_each(|element| hook(&mut **element))
    }

    /// Returns how many rows at the top are known to be all sky.
    fn draw_terrain(
        &mut self,
        passes: &mut PassRecorder<'_>,
        gbuffer: &GBuffer,
        frame: Frame<'_>,
    ) -> Result<u32, EvalError> {
        let scene = &frame.prepared.scene;
        match (scene.marcher, &scene.ground, frame.mesh_view()) {
            (Some(settings), HeightSource::Terrain(shape), _) => {
                self.marcher.draw(passes, gbuffer, shape, settings).map(|()| 0)
            }
            (_, ground, Some(mesh)) => {
                let rows = self.terrain.draw(passes, gbuffer, mesh, frame.window, scene.channel.is_of_geometry())?;
                // A swatch's ball stands above its ground.
                Ok(if matches!(ground, HeightSource::Swatch(_)) { 0 } else { rows })
            }
            _ => unreachable!("a planet is always given a marcher"),
        }
    }

    fn draw_surfaces(
        &mut self,
        passes: &mut PassRecorder<'_>,
        gbuffer: &GBuffer,
        Frame { prepared, .. }: Frame<'_>,
        sky_rows: u32,
    ) -> Result<(), EvalError> {
        let surface = &prepared.scene.surface;
        match prepared.quality.surface_cache {
            _ if prepared.scene.channel.is_of_geometry() => Ok(()),
            None => gbuffer::evaluate_pixels(passes, gbuffer, surface, sky_rows),
            Some(budget) => {
                self.surface_cache.take_if(|cache| cache.bytes != budget.bytes);
                let cache =
                    self.surface_cache.get_or_insert_with(|| SurfaceCache::new(passes.context.gpu(), budget.bytes));
                cache.draw(passes, gbuffer, surface, prepared.terrain.reach(), budget.time)
            }
        }
    }
}

impl<'a> Frame<'a> {
    fn element_view(&self) -> ElementView<'a> {
        let PreparedView { scene, view, quality, .. } = self.prepared;
        let (sample, has_history) = match self.resolve {
            Resolve::Accumulate { samples, .. } => (samples, false),
            Resolve::Reproject { frames, history, .. } => (frames, history.is_some()),
        };
        let land = self.terrain.quadtree().map(|land| &**land);
        ElementView { scene, view, quality, window: self.window, land, sample, has_history }
    }

    pub fn mesh_view(&self) -> Option<MeshView<'a>> {
        let PreparedView { scene, view, quality, .. } = self.prepared;
        Some(MeshView { ground: scene.ground.whole_key(), land: self.terrain.quadtree()?, view, quality })
    }

    fn shadow_view(&self) -> Option<ShadowView<'a>> {
        Some(ShadowView {
            casters: self.prepared.terrain.quadtree()?,
            mesh: self.mesh_view()?,
            sun: &self.prepared.scene.sun,
            side: self.prepared.shadow_side,
            sample: self.element_view().sample,
        })
    }
}
