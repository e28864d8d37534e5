//! A view with all that its passes need: geometry, lighting tables, exposure and uniforms.

use std::sync::Arc;

use bytemuck::Zeroable;
use glam::{Vec2, Vec3, Vec3Swizzles};
use wgpu::TextureFormat;

use super::terrain_geometry::TerrainGeometry;
use crate::gpu::Target;
use crate::render::channel::Channel;
use crate::render::lighting::HorizonMap;
use crate::render::pass::PassRecorder;
use crate::render::post::Exposure;
use crate::render::quality::Quality;
use crate::render::scene::Scene;
use crate::render::sky::{AIR_HEIGHT, AerialPerspective, Sky};
use crate::render::view::{FrameUniforms, View, Window, even_sequence};

/// Reflections and the like are not searched for beyond this, in metres.
const MAX_SEARCH: f32 = 250e3;

#[derive(Clone)]
pub struct PreparedView {
    pub scene: Arc<Scene>,
    pub view: View,
    pub quality: Quality,
    /// For the whole picture. Each tile of a large one has a finer mesh of its own.
    pub terrain: TerrainGeometry,
    pub sky: Arc<Sky>,
    pub tables: LightingTables,
    pub exposure: Exposure,
    /// The texels along a side of its shadow maps.
    pub shadow_side: u32,
}

/// The textures that light a picture.
#[derive(Clone)]
pub struct LightingTables {
    /// The sky's radiance in each direction, from the eye's height.
    pub sky_view: wgpu::TextureView,
    /// Only the lit picture of a flat world has one.
    pub horizon_map: Option<Arc<HorizonMap>>,
    /// For filtered lighting: a summed-area table of the terrain's normals and the sun's visibility.
    pub summed_area: Option<wgpu::TextureView>,
    /// For a still's bounce light.
    pub ground_radiance: Option<Target>,
}

impl PreparedView {
    pub fn publish_tables(&self, passes: &mut PassRecorder<'_>) {
        passes.publish("sky_view", &self.tables.sky_view);
        passes.publish("light_by_altitude", &self.sky.light_by_altitude);
        let none = passes.context.placeholder(TextureFormat::Rgba32Uint, false);
        passes.publish("summed_area", self.tables.summed_area.as_ref().unwrap_or(&none));
        if self.scene.sky.fog <= 0.0 {
            passes.disable("HAS_FOG");
        }
        self.tables.horizon_map.iter().for_each(|horizon_map| horizon_map.publish(passes));
    }

    /// Whether its exposure depends on the picture.
    pub fn is_metered(&self) -> bool {
        self.scene.channel == Channel::Lit && self.scene.film.adaptation != 0.0
    }

    /// What the light of a white sun is multiplied by: the sun's colour, the exposure and the white balance.
    pub fn gain(&self) -> Vec3 {
        self.exposure.gain(&self.scene.sun, &self.scene.film)
    }

    /// What a frame's stored light is multiplied by, to be exposed with these stops.
    pub fn film_gain(&self, stops: f32) -> Vec3 {
        let mut exposure = self.exposure;
        exposure.stops = stops;
        match self.scene.channel {
            Channel::Lit => exposure.gain(&self.scene.sun, &self.scene.film) / exposure.pre_exposure(),
            _ => Vec3::ONE,
        }
    }

    /// A cut block is a model, and must not be lost in haze when it is seen whole.
    pub fn air(&self) -> AerialPerspective {
        let bounds = self.terrain.bounds();
        let eye = self.view.eye;
        let mut air = self.sky.air;
        if bounds.is_cut {
            let nearest = bounds.nearest(eye.xz()).extend(eye.y.min(bounds.range[1])).xzy();
            air.distance_scale /= 1.0 + 5.0 * eye.distance(nearest) / bounds.extent.length();
        }
        air
    }

    /// The uniforms for one sample of a window. `earlier` is the view of a frame that this one is blended with.
    pub fn uniforms(&self, window: Window, sample: u32, earlier: Option<&View>) -> FrameUniforms {
        let Self { scene, view, quality, terrain, .. } = self;
        let jitter = even_sequence(sample) - 0.5;
        let bounds = terrain.bounds();
        let film = &scene.film;
        FrameUniforms {
            eye: view.eye,
            pixel_angle: view.pixel_angle(),
            forward: view.forward,
            near: 1e-5 * bounds.extent.min_element().min(100.0),
            right: view.right,
            footprint_angle: view.pixel_angle() * quality.footprint,
            up: view.up,
            base: bounds.base(),
            to_sun: scene.sun.direction,
            sun_radius: scene.sun.radius,
            gain: self.film_gain(self.exposure.stops),
            ball_radius: bounds.ball_radius,
            extent: bounds.extent,
            centre: view.size / 2.0 - window.corner.as_vec2() - jitter,
            size: window.size,
            jitter,
            edge: bounds.nearest(Vec2::splat(1e30)),
            parallax_steps: quality.parallax_steps,
            anisotropy: quality.anisotropy,
            curvature: view.curvature,
            horizon_dip: self.sky.horizon_dip(view.eye.y, view.curvature > 0.0),
            contrast: film.contrast,
            saturation: film.saturation,
            channel: scene.channel as u32,
            noise_phase: (f64::from(sample + 1) * 0.618_033_988_749_895).fract() as f32,
            reach: if bounds.is_cut { terrain.reach() } else { terrain.reach().min(MAX_SEARCH) },
            white: 1.0 / self.exposure.adapted(film),
            ceiling: if scene.marcher.is_some() { terrain.ceiling() } else { 0.0 },
            radius: scene.planet.map_or(0.0, |it| it.radius),
            sharpness: scene.planet.map_or(0.0, |it| it.sharpness),
            air_scale: scene.planet.map_or(1.0, |it| it.air_height / AIR_HEIGHT),
            is_draft: quality.is_draft.into(),
            is_accumulated: (!quality.is_draft || earlier.is_some()).into(),
            pre_exposure: self.exposure.pre_exposure(),
            cloud_stride: quality.cloud_stride,
            horizon: self.tables.horizon_map.as_ref().map_or(Zeroable::zeroed(), |map| map.cascades),
            reprojection: view.reprojection_to(earlier.unwrap_or(view)),
            air: self.air(),
            ..Zeroable::zeroed()
        }
    }
}
