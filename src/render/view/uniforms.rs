//! The uniforms that every pass of a frame reads.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec3};

use super::horizon_cascades::HorizonCascades;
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
    pub jitter: Vec2,
    pub edge: Vec2,
    pub parallax_steps: u32,
    pub anisotropy: f32,
    pub curvature: f32,
    pub horizon_dip: f32,
    pub contrast: f32,
    pub saturation: f32,
    pub channel: u32,
    pub noise_phase: f32,
    pub reach: f32,
    pub white: f32,
    pub ceiling: f32,
    pub radius: f32,
    pub sharpness: f32,
    pub air_scale: f32,
    pub is_draft: u32,
    pub is_accumulated: u32,
    pub pre_exposure: f32,
    pub first_row: u32,
    pub grid: UVec2,
    pub cloud_offset: UVec2,
    pub cloud_stride: u32,
    pub padding: [u32; 3],
    pub horizon: HorizonCascades,
    pub reprojection: [[f32; 4]; 3],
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
            extent, centre, size, jitter, edge, parallax_steps,
            anisotropy, curvature, horizon_dip, contrast, saturation, channel,
            noise_phase, reach, white, ceiling, radius, sharpness,
            air_scale, is_draft, is_accumulated, pre_exposure, first_row, grid, cloud_offset,
            cloud_stride, horizon, reprojection, air,
        );
    }
}
