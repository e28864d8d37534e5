//! The sun, the film and the ray marcher, as the CPU reads them from the graph.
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
