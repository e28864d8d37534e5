//! All that the passes of one picture are given.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec3, Vec3Swizzles};

use super::atmosphere::AIR_HEIGHT;
use super::globe::Globe;
use super::land::{Land, Outline};
use super::quality::Quality;
use super::scene::Scene;
use super::shade::Nest;
use super::sky::{Air, Sky};
use super::view::View;

pub const FRAME: (&str, &str) = ("frame.wgsl", include_str!("shaders/frame.wgsl"));
pub const WORKGROUP: u32 = 8;

/// The light of a clear noon, at which adapting changes nothing, and the exposure for it.
const NOON: f32 = 3.0;
const EXPOSURE: f32 = 1.32;
/// The least light that the film adapts to.
const DARKEST: f32 = 0.015;
/// The stops that a warmth of 1 adds to each channel, and the warmth that the air gives the sun, which is taken back.
const WARM: Vec3 = Vec3::new(0.3, 0.0, -0.45);
const DAYLIGHT_WARMTH: f32 = 0.3;

#[derive(Clone)]
pub struct Stage {
    pub scene: Arc<Scene>,
    pub view: View,
    pub quality: Quality,
    pub footing: Footing,
    /// Where the grids of shadows lie. A planet has none.
    pub nest: Option<Nest>,
    pub sky: Arc<Sky>,
    pub tables: Tables,
}

/// What a view is of.
#[derive(Clone)]
pub enum Footing {
    Land(Arc<Land>),
    Globe(Globe),
}

impl Footing {
    pub fn land(&self) -> Option<&Arc<Land>> {
        if let Self::Land(land) = self { Some(land) } else { None }
    }

    pub fn outline(&self) -> Outline {
        match *self {
            Self::Land(ref land) => land.outline,
            Self::Globe(Globe { radius, range }) => {
                Outline { extent: Vec2::splat(radius), range, is_cut: false, ball_radius: 0.0 }
            }
        }
    }

    /// How far the ground goes from the origin.
    pub(super) fn reach(&self) -> f32 {
        self.land().map_or(self.outline().extent.x, |land| land.reach())
    }

    /// A height that no ground reaches, with room for peaks that lie between the samples.
    fn ceiling(&self) -> f32 {
        let [low, high] = self.outline().range;
        let high =
            self.land().map_or(high, |land| land.nodes.iter().map(|node| node.block.range[1]).fold(high, f32::max));
        high + 0.15 * (high - low) + 1e-5 * self.outline().extent.x
    }
}

/// The textures that light a picture.
#[derive(Clone)]
pub struct Tables {
    /// The sky's colours from the eye's height.
    pub dome: wgpu::TextureView,
    /// Those of a `Shade`. On a planet, both are the tables of its air.
    pub skyline: wgpu::TextureView,
    pub openness: wgpu::TextureView,
    /// Of normals and visibility.
    pub summed: wgpu::TextureView,
}

/// Mirrors `Frame` in `shaders/frame.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Uniforms {
    eye: Vec3,
    pixel_angle: f32,
    forward: Vec3,
    near: f32,
    right: Vec3,
    footprint_angle: f32,
    up: Vec3,
    base: f32,
    to_sun: Vec3,
    sun_radius: f32,
    gain: Vec3,
    ball_radius: f32,
    extent: Vec2,
    centre: Vec2,
    pub size: UVec2,
    pub first_row: u32,
    pub parallax_steps: u32,
    edge: Vec2,
    shade_anchor: Vec2,
    shade_step: f32,
    shade_last: f32,
    contrast: f32,
    saturation: f32,
    channel: u32,
    sample_weight: f32,
    reach: f32,
    white: f32,
    ceiling: f32,
    radius: f32,
    sharpness: f32,
    air_scale: f32,
    air: Air,
}

impl Stage {
    /// As the film has adapted it.
    pub fn exposure(&self) -> f32 {
        let metered = match self.footing.land() {
            Some(land) => {
                self.sky.metered(self.view.ahead().angle_to(self.scene.sun.bearing()), self.sky_in_view(land))
            }
            None => NOON,
        };
        EXPOSURE * (NOON / metered.max(DARKEST)).powf(self.scene.film.adaptation)
    }

    /// From 0 where the land fills the picture, to 1 where a fair band of sky stands above it.
    fn sky_in_view(&self, land: &Land) -> f32 {
        let (view, reach) = (&self.view, land.reach());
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
    pub fn air(&self) -> Air {
        let (outline, eye, mut air) = (self.footing.outline(), self.view.eye, self.sky.air);
        if outline.is_cut {
            let nearest = outline.nearest(eye.xz()).extend(eye.y.min(outline.range[1])).xzy();
            air.distance_scale /= 1.0 + 5.0 * eye.distance(nearest) / outline.extent.length();
        }
        air
    }

    /// For one sample of a rectangle of the picture.
    pub fn uniforms(&self, corner: UVec2, size: UVec2, sample: u32) -> Uniforms {
        let Self { scene, view, quality, footing, nest, .. } = self;
        // Roberts' R2 sequence covers the pixel evenly after any number of samples, and starts in its middle.
        let jitter = (0.5 + sample as f32 * Vec2::new(0.754_877_7, 0.569_840_3)).fract() - 0.5;
        let (outline, film) = (footing.outline(), &scene.film);
        Uniforms {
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
            shade_anchor: nest.map_or(Vec2::ZERO, |nest| nest.anchor.xz()),
            shade_step: nest.map_or(1.0, |nest| nest.step),
            shade_last: nest.map_or(0.0, |nest| (nest.count - 1) as f32),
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
            air: self.air(),
        }
    }
}
