//! The uniforms that every pass of a frame reads.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec3};

use crate::render::sky::AerialPerspective;

/// Mirrors `FrameUniforms` in `uniforms.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct FrameUniforms {
    pub eye: Vec3,
    pub pixel_angle: f32,
    pub forward: Vec3,
    pub near: f32,
    pub right: Vec3,
    pub footprint_angle: f32,
    pub up: Vec3,
    pub base: f32,
    pub to_sun: Vec3,
    pub sun_radius: f32,
    pub gain: Vec3,
    pub ball_radius: f32,
    pub extent: Vec2,
    pub centre: Vec2,
    pub size: UVec2,
    pub first_row: u32,
    pub parallax_steps: u32,
    pub edge: Vec2,
    pub cascade_anchor: Vec2,
    pub cascade_step: f32,
    pub last_cascade: f32,
    pub contrast: f32,
    pub saturation: f32,
    pub channel: u32,
    pub sample_weight: f32,
    pub reach: f32,
    pub white: f32,
    pub ceiling: f32,
    pub radius: f32,
    pub sharpness: f32,
    pub air_scale: f32,
    pub is_draft: u32,
    pub padding: [u32; 3],
    pub air: AerialPerspective,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn they_have_the_shaders_layout() {
        assert_layout!(
            FrameUniforms, "FrameUniforms", [include_str!("uniforms.wgsl")];
            eye, pixel_angle, forward, near, right, footprint_angle,
            up, base, to_sun, sun_radius, gain, ball_radius,
            extent, centre, size, first_row, parallax_steps, edge,
            cascade_anchor, cascade_step, last_cascade, contrast, saturation, channel,
            sample_weight, reach, white, ceiling, radius, sharpness,
            air_scale, is_draft, air,
        );
    }
}
