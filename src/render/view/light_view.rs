//! The orthographic view from a light onto one cascade of a shadow map.

use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Vec3};

/// Casters are drawn up to this many radii from a cascade's centre towards the light. `light_view.wgsl` has it too.
const CASTER_REACH: f32 = 3.0;

/// Mirrors `LightView` in `light_view.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct LightView {
    pub right: Vec3,
    pub radius: f32,
    pub up: Vec3,
    pub texel: f32,
    pub towards: Vec3,
    padding: f32,
    pub centre: Vec3,
    end_padding: f32,
}

impl LightView {
    /// The centre is snapped to the texels, so that shadows do not crawl when the cascade moves.
    pub fn new(towards: Vec3, centre: Vec3, radius: f32, side: u32) -> Self {
        let right = Vec3::Y.cross(towards).normalize_or(Vec3::X);
        let up = towards.cross(right);
        let texel = 2.0 * radius / side as f32;
        let axes = Mat3::from_cols(right, up, towards);
        let centre = axes * ((axes.transpose() * centre / texel).round() * texel);
        Self { right, radius, up, texel, towards, centre, ..Self::zeroed() }
    }

    /// The same view with its centre given from the eye, as shaders take it.
    pub fn relative_to(&self, eye: Vec3) -> Self {
        Self { centre: self.centre - eye, ..*self }
    }

    /// Whether anything in a box could cast a shadow within the cascade.
    pub fn touches(&self, [low, high]: [Vec3; 2]) -> bool {
        let middle = (low + high) / 2.0 - self.centre;
        let overlaps = |axis: Vec3, farthest: f32| {
            let reach = axis.abs().dot(high - low) / 2.0;
            (-self.radius - reach..farthest * self.radius + reach).contains(&axis.dot(middle))
        };
        overlaps(self.right, 1.0) && overlaps(self.up, 1.0) && overlaps(self.towards, CASTER_REACH)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn it_has_the_shaders_layout() {
        assert_layout!(LightView, "LightView", [include_str!("light_view.wgsl")]; right, radius, up, texel, towards, centre);
    }
}
