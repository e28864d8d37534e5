//! Where the horizon maps lie: on nested square grids around the eye, each twice as wide as the last.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec3Swizzles};

use super::camera::View;
use crate::render::quality::Quality;

const CELL_LIMITS: [u32; 2] = [96, 2048];
const MAX_CASCADES: i32 = 24;
/// Sky light varies slowly, so it is worked out at every fourth sample, and the light that the ground reflects at every
/// eighth. `lighting/horizon_map.wgsl` has these too.
pub const SKY_STRIDE: usize = 4;
pub const BOUNCE_STRIDE: usize = 8;

/// Mirrors `HorizonCascades` in `uniforms.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct HorizonCascades {
    pub anchor: Vec3,
    pub step: f32,
    pub cells: u32,
    pub count: u32,
    padding: [u32; 2],
}

impl HorizonCascades {
    /// For ground that lies between two distances from the eye.
    pub fn around(view: &View, [nearest, farthest]: [f32; 2], quality: &Quality) -> Self {
        // At its edge, a cascade's cells are seen at their smallest.
        let wanted = 2.0 / (quality.shadow_cell * view.pixel_angle());
        let cells = (wanted as u32).clamp(CELL_LIMITS[0], CELL_LIMITS[1]).next_multiple_of(2 * BOUNCE_STRIDE as u32);
        let level_for = |reach: f32| (reach * 2.0 / cells as f32).log2().ceil() as i32;
        let widest = level_for(1.2 * farthest);
        let finest = level_for(nearest.max(1e-3)).clamp(widest + 1 - MAX_CASCADES, widest);
        Self { anchor: view.eye, step: 2f32.powi(finest), cells, count: (widest - finest + 1) as u32, padding: [0; 2] }
    }

    /// Whether its cells are nowhere much larger than those of the one that is wanted.
    pub fn can_replace(&self, wanted: &Self) -> bool {
        let strayed = self.anchor.xz().distance(wanted.anchor.xz());
        let width = |cascades: &Self| cascades.step_of(cascades.count as usize) * cascades.cells as f32;
        self.step.max(4.0 * strayed / self.cells as f32) <= wanted.step && 2.0 * width(self) >= width(wanted)
    }

    pub fn step_of(&self, cascade: usize) -> f32 {
        self.step * (1 << cascade) as f32
    }

    /// A cascade's corner keeps to the lattice of its sparsest samples. `lighting/horizon_map.wgsl` works out the same.
    pub fn corner_of(&self, cascade: usize) -> Vec2 {
        let snap = self.step_of(cascade) * BOUNCE_STRIDE as f32;
        (self.anchor.xz() / snap + 0.5).floor() * snap - self.step_of(cascade) * (self.cells / 2) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn they_have_the_shaders_layout() {
        assert_layout!(HorizonCascades, "HorizonCascades", [include_str!("uniforms.wgsl")]; anchor, step, cells, count);
    }
}
