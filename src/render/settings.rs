//! The settings that hold for the whole world, such as the sun and the film, as the CPU reads them from the graph.
//!
//! Each is a row of floats, in the order that `eval/shaders/grid.wgsl` stores the WGSL struct of the same name.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec3Swizzles};

/// `Sun` and `Film` are explained in `node-library/common/4-light.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Sun {
    pub direction: Vec3,
    pub radius: f32,
    pub color: Vec3,
}

impl Sun {
    /// Its direction on the map. It is rounded, so that raising the sun leaves it the same.
    pub fn bearing(&self) -> Vec2 {
        (self.direction.xz().normalize_or(Vec2::X) * 4096.0).round()
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Film {
    pub exposure: f32,
    pub adaptation: f32,
    pub contrast: f32,
    pub saturation: f32,
    pub warmth: f32,
}

/// Mirrors `Marcher` in `node-library/common/4-scene.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct MarcherSettings {
    pub least: f32,
    pub by_distance: f32,
    pub by_height: f32,
    pub halvings: f32,
    pub steps: f32,
    pub reach: f32,
}

/// What of a `Water` holds for the whole world.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct WaterSettings {
    pub level: f32,
    pub wind: f32,
    pub wind_from: f32,
    pub spread: f32,
    pub foam: f32,
}

/// What of a `Clouds` holds for the whole world.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct CloudSettings {
    pub drift: Vec2,
    pub base: f32,
    pub top: f32,
    pub flatness: f32,
}

/// The settings of the Planet output.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct PlanetSettings {
    pub radius: f32,
    pub sharpness: f32,
    pub air_height: f32,
}

impl PlanetSettings {
    /// Clamps each, since wires may bring anything.
    pub fn new(radius: f32, sharpness: f32, air_height: f32) -> Self {
        let radius = radius.clamp(100.0, 1e7);
        Self { radius, sharpness: sharpness.clamp(2.0, 256.0), air_height: air_height.clamp(1.0, radius / 4.0) }
    }
}
