//! The layer that the clouds fill: its settings from the graph, and its uniforms at a moment.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

/// What of a `Clouds` holds for the whole world, in the order that `eval/shaders/grid.wgsl` writes it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct CloudSettings {
    pub drift: Vec2,
    pub base: f32,
    pub top: f32,
    pub flatness: f32,
}

/// Mirrors `CloudLayer` in `clouds/ray_march.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct CloudLayer {
    drift: Vec2,
    base: f32,
    top: f32,
    flatness: f32,
    step_scale: f32,
}

impl CloudLayer {
    pub fn new(&CloudSettings { drift, base, top, flatness, .. }: &CloudSettings, time: f64, step_scale: f32) -> Self {
        let drift = (drift.as_dvec2() * time).as_vec2();
        Self { drift, base, top: top.max(base + 0.01), flatness, step_scale }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn the_layer_has_the_shaders_layout() {
        assert_layout!(
            CloudLayer, "CloudLayer", [include_str!("ray_march.wgsl")];
            drift, base, top, flatness, step_scale,
        );
    }
}
