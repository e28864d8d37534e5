//! A view with all that its passes need: geometry, lighting tables, auto-exposure and uniforms.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec3Swizzles};

use super::terrain_geometry::TerrainGeometry;
use crate::gpu::{Gpu, Resources};
use crate::render::lighting::HorizonMap;
use crate::render::quality::Quality;
use crate::render::scene::Scene;
use crate::render::sky::{AIR_HEIGHT, AerialPerspective, Sky};
use crate::render::terrain::TerrainQuadtree;
use crate::render::view::{FrameUniforms, View};

/// The light of a clear noon, at which adapting changes nothing, and the exposure for it.
const NOON: f32 = 3.0;
const EXPOSURE: f32 = 1.32;
/// The least light that the film adapts to.
const DARKEST: f32 = 0.015;
/// The stops that a warmth of 1 adds to each channel, and the warmth that the air gives the sun, which is taken back.
const WARM: Vec3 = Vec3::new(0.3, 0.0, -0.45);
const DAYLIGHT_WARMTH: f32 = 0.3;

#[derive(Clone)]
pub struct PreparedView {
    pub scene: Arc<Scene>,
    pub view: View,
    pub quality: Quality,
    pub terrain: TerrainGeometry,
    pub sky: Arc<Sky>,
    pub tables: LightingTables,
}

/// The textures that light a picture.
#[derive(Clone)]
pub struct LightingTables {
    /// The sky's radiance in each direction, from the eye's height.
    pub sky_view: wgpu::TextureView,
    /// A planet has none.
    pub horizon_map: Option<Arc<HorizonMap>>,
    /// Only a planet has one.
    pub planet_atmosphere: Option<wgpu::TextureView>,
    /// A summed-area table of the terrain's normals and the sun's visibility.
    pub summed_area: wgpu::TextureView,
}

impl PreparedView {
    pub fn add_lighting_inputs<'a>(&'a self, gpu: &'a Gpu, resources: Resources<'a>) -> Resources<'a> {
        let horizon_map = self.tables.horizon_map.as_deref();
        resources
            .sampler("bilinear", &gpu.bilinear)
            .texture("sky_view", &self.tables.sky_view)
            .texture("light_by_altitude", &self.sky.light_by_altitude)
            .optional_texture("horizon_slopes", horizon_map.map(|map| &map.slopes))
            .optional_texture("sky_visibility", horizon_map.map(|map| &map.sky_visibility))
            .optional_texture("atmosphere_tables", self.tables.planet_atmosphere.as_ref())
            .texture("summed_area", &self.tables.summed_area)
    }

    /// The exposure, after the film has adapted to the metered light.
    pub fn exposure(&self) -> f32 {
        let metered = match self.terrain.quadtree() {
            Some(land) => {
                self.sky.metered_luminance(self.view.ahead().angle_to(self.scene.sun.bearing()), self.sky_in_view(land))
            }
            None => NOON,
        };
        EXPOSURE * (NOON / metered.max(DARKEST)).powf(self.scene.film.adaptation)
    }

    /// From 0 where the land fills the picture, to 1 where a fair band of sky stands above it.
    fn sky_in_view(&self, land: &TerrainQuadtree) -> f32 {
        let view = &self.view;
        let reach = land.reach();
        let skyline = |turn: f32| {
            let slope = |distance: f32| {
                let place = view.eye.xz() + Vec2::from_angle(turn).rotate(view.ahead()) * distance;
                Some((land.height_at(place.x, place.y)? - view.eye.y) / distance)
            };
            (0..48).filter_map(|step| slope(reach * 0.75f32.powi(step))).fold(0.0, f32::max).atan()
        };
        let lowest = [-0.4, -0.2, 0.0, 0.2, 0.4].map(skyline).into_iter().fold(f32::MAX, f32::min);
        // The same for any shape of picture, so that all of them are exposed alike.
        ((view.forward.y.asin() + 0.3 - lowest) / 0.2).clamp(0.0, 1.0)
    }

    /// What the light of a white sun is multiplied by: the sun's colour, the exposure and the white balance.
    pub fn gain(&self) -> Vec3 {
        let Scene { sun, film, .. } = &*self.scene;
        sun.color * self.exposure() * (film.exposure + WARM * (film.warmth - DAYLIGHT_WARMTH)).exp2()
    }

    /// A cut block is a model, and must not be lost in haze when it is seen whole.
    pub fn air(&self) -> AerialPerspective {
        let outline = self.terrain.bounds();
        let eye = self.view.eye;
        let mut air = self.sky.air;
        if outline.is_cut {
            let nearest = outline.nearest(eye.xz()).extend(eye.y.min(outline.range[1])).xzy();
            air.distance_scale /= 1.0 + 5.0 * eye.distance(nearest) / outline.extent.length();
        }
        air
    }

    /// The uniforms for one sample of a rectangle of the picture.
    pub fn uniforms(&self, corner: UVec2, size: UVec2, sample: u32) -> FrameUniforms {
        let Self { scene, view, quality, terrain: footing, tables, .. } = self;
        let cascades = tables.horizon_map.as_ref().map(|map| map.cascades);
        // Roberts' R2 sequence covers the pixel evenly after any number of samples, and starts in its middle.
        let jitter = (0.5 + sample as f32 * Vec2::new(0.754_877_7, 0.569_840_3)).fract() - 0.5;
        let outline = footing.bounds();
        let film = &scene.film;
        FrameUniforms {
            eye: view.eye,
            pixel_angle: view.pixel_angle(),
            forward: view.forward,
            near: 1e-5 * outline.extent.min_element().min(100.0),
            right: view.right,
            footprint_angle: view.pixel_angle() * quality.footprint,
            up: view.up,
            base: outline.base(),
            to_sun: scene.sun.direction,
            sun_radius: scene.sun.radius,
            gain: self.gain(),
            ball_radius: outline.ball_radius,
            extent: outline.extent,
            centre: view.size / 2.0 - corner.as_vec2() - jitter,
            size,
            first_row: 0,
            parallax_steps: quality.parallax_steps,
            edge: outline.nearest(Vec2::splat(1e30)),
            cascade_anchor: cascades.map_or(Vec2::ZERO, |cascades| cascades.anchor.xz()),
            cascade_step: cascades.map_or(1.0, |cascades| cascades.step),
            last_cascade: cascades.map_or(0.0, |cascades| (cascades.count - 1) as f32),
            contrast: film.contrast,
            saturation: film.saturation,
            channel: scene.channel as u32,
            sample_weight: 1.0 / (sample + 1) as f32,
            reach: footing.reach(),
            white: 1.0 / self.exposure(),
            ceiling: if scene.marcher.is_some() { footing.ceiling() } else { 0.0 },
            radius: scene.planet.map_or(0.0, |it| it.radius),
            sharpness: scene.planet.map_or(0.0, |it| it.sharpness),
            air_scale: scene.planet.map_or(1.0, |it| it.air_height / AIR_HEIGHT),
            is_draft: quality.is_draft.into(),
            padding: [0; 3],
            air: self.air(),
        }
    }
}
