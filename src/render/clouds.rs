//! The layer that the clouds fill.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

/// What of a `Clouds` holds for the whole world, in the order that `gpu/shaders/grid.wgsl` writes it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Settings {
    drift: Vec2,
    base: f32,
    top: f32,
    flatness: f32,
}

/// Mirrors `Layer` in `shaders/clouds.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Layer {
    drift: Vec2,
    base: f32,
    top: f32,
    flatness: f32,
    haste: f32,
    padding: Vec2,
}

impl Layer {
    pub fn new(&Settings { drift, base, top, flatness, .. }: &Settings, time: f64, haste: f32) -> Self {
        let drift = (drift.as_dvec2() * time).as_vec2();
        Self { drift, base, top: top.max(base + 0.01), flatness, haste, padding: Vec2::ZERO }
    }
}
