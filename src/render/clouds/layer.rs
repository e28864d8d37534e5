//! The layer that the clouds fill, and the pixels whose rays are marched.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};

use crate::render::settings::CloudSettings;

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

/// The pixel that a frame marches in each square of this side. Successive frames take ones that lie far apart, and
/// reach them all in turn.
pub fn marched_pixel(stride: u32, frame: u32) -> UVec2 {
    let column = frame % stride;
    (UVec2::new(column, 2 * column + frame / stride) + stride / 2) % stride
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

    #[test]
    fn every_pixel_of_a_square_is_marched_in_turn() {
        for stride in 1..=4 {
            let offsets = (0..stride * stride).map(|frame| marched_pixel(stride, frame));
            assert_eq!(std::collections::HashSet::<UVec2>::from_iter(offsets).len() as u32, stride * stride);
        }
    }
}
