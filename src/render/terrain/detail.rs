//! How far each block of the mesh is from being fine enough for a view, as the ratio of its error to the tolerance.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::block::Block;
use super::quadtree::TerrainBounds;
use crate::render::quality::Quality;
use crate::render::view::{View, Window};

/// Ground out of view casts shadows and is walked on, which needs less detail by this factor. The second is for a
/// still's shadows.
const OFFSCREEN_TOLERANCES: [f32; 2] = [4.0, 3.0];
/// Ground this far outside the picture, as a share of its size, is as fine as that within. It is then ready when the
/// camera turns.
const DRAFT_MARGIN: f32 = 0.08;
/// A height error counts for at least this share of itself, even from straight above, since trees stand on the true
/// ground. Water's edge follows the mesh, and needs more.
pub const MIN_PROJECTION: f32 = 0.3;
const MIN_PROJECTION_BY_WATER: f32 = 0.7;

/// What a quadtree is for.
#[derive(Clone, Copy)]
pub enum DetailGoal {
    /// To be drawn. Errors are projected along the view (Li et al. 2021), so one that is seen from above costs little.
    Picture { view: View, window: Window, quality: Quality, has_water: bool },
    /// To be swept for horizons. The sun sees an error from the side, however the eye does.
    Shadows { view: View, quality: Quality },
    /// To tell a point's height above the ground, to this precision. It is fine only straight below that point.
    Below { point: Vec3, precision: f32 },
}

impl DetailGoal {
    pub fn eye(&self) -> Vec3 {
        match self {
            Self::Picture { view, .. } | Self::Shadows { view, .. } => view.eye,
            Self::Below { point, .. } => *point,
        }
    }

    /// Whether its blocks geomorph, which takes each level a part of the way to the eye before the next can start. A
    /// still's shadows do without that, since it would leave a distant cliff too coarse.
    pub fn is_morphed(&self) -> bool {
        !matches!(self, Self::Shadows { quality, .. } if !quality.is_draft)
    }

    /// A function that is over 1 for the blocks that must be split.
    pub fn error_ratio(self, bounds: TerrainBounds) -> Box<dyn Fn(&Block) -> f32> {
        let (view, window, quality, min_projection) = match self {
            Self::Picture { view, window, quality, has_water } => {
                (view, window, quality, if has_water { MIN_PROJECTION_BY_WATER } else { MIN_PROJECTION })
            }
            Self::Shadows { view, quality } => (view, Window::whole(view.size.as_uvec2()), quality, 1.0),
            Self::Below { point, precision } => {
                return Box::new(move |block| {
                    let within = (point.xz() - block.corner()) / block.side();
                    let clearance = (point.y - block.range[1]).max(precision);
                    if within.floor() == Vec2::ZERO { 4.0 * block.cell() / clearance } else { 0.0 }
                });
            }
        };
        let [first, last] = window.corners();
        let margin = view.size * if quality.is_draft { DRAFT_MARGIN } else { 0.0 };
        let frustum = view.frustum([first - margin, last + margin]);
        let offscreen_tolerance = OFFSCREEN_TOLERANCES[usize::from(!self.is_morphed())];
        Box::new(move |block| {
            let bounds = bounds.block_box(block);
            let relaxation = if frustum.touches(bounds) { 1.0 } else { offscreen_tolerance };
            in_view(block, bounds, &view, &quality, min_projection) / relaxation
        })
    }
}

fn in_view(block: &Block, bounds: [Vec3; 2], view: &View, quality: &Quality, min_projection: f32) -> f32 {
    let pixel = view.pixel_size_at(bounds);
    // The sine of the angle between the vertical and the ray to the block's far side.
    let [low, high] = bounds.map(|corner| corner - view.eye);
    let run = low.xz().abs().max(high.xz().abs()).length();
    let projection = (run / run.hypot(0f32.clamp(low.y, high.y))).max(min_projection);
    // However rough the ground, a mesh is no farther from it than half of a cell's diagonal.
    let error = block.error.min(block.vertical_error * projection).min(0.7 * block.cell());
    (block.cell() / quality.largest_cell).max(error / quality.tolerance) / pixel
}
