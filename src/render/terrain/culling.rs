//! Finds the blocks that show in a window: frustum culling, and occlusion culling against a floating horizon.
//!
//! Blocks are visited from front to back. A row of columns keeps the skyline of those so far, and a block that lies
//! wholly under it is hidden. The columns are vertical planes through the eye, in a frame that is level.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::block::{Block, CELLS, PATCHES};
use super::quadtree::{QuadtreeNode, TerrainQuadtree};
use crate::render::view::{View, Window};

/// The columns are about this many pixels apart, and a block must lie this many pixels under the skyline.
const COLUMN_PIXELS: f32 = 3.0;
const MARGIN_PIXELS: f32 = 2.0;
/// The rows of a block's vertices that raise the skyline.
const OCCLUDING_ROWS: [usize; 2] = [4, 11];
/// A view that looks down so steeply that a corner's ray goes less far ahead than this hides too little to look for.
const LEAST_ADVANCE: f32 = 0.3;

/// Front to back, so that hidden pixels are thrown out early too.
pub fn visible_blocks<'a>(
    land: &'a TerrainQuadtree,
    view: &View,
    window: Window,
    culls_hidden: bool,
) -> Vec<&'a QuadtreeNode> {
    let frustum = view.frustum(window.corners());
    let mut skyline = FloatingHorizon::new(view, window).filter(|_| culls_hidden);
    let mut visible = Vec::new();
    // The farthest of four siblings goes on the stack first.
    let back_to_front = |first: usize| {
        let nearest = view.eye.xz().cmpge(land.nodes[first + 3].block.corner()).bitmask() as usize;
        [3, 2, 1, 0].map(|flips| &land.nodes[first + (nearest ^ flips)])
    };
    let mut pending = Vec::from(back_to_front(0));
    while let Some(node) = pending.pop() {
        let bounds = land.bounds.block_box(&node.block);
        // How far a block that is still geomorphing may lie from its own shape.
        let sag = node.parent.map_or(0.0, |parent| 1.5 * (1.0 - node.morph) * land.nodes[parent].block.vertical_error);
        match node.children {
            _ if !land.bounds.overlaps(&node.block) => {}
            // Children may reach beyond their parent's heights, so only leaves are tested.
            Some(first) => pending.extend(back_to_front(first)),
            None if !frustum.touches(bounds) || land.is_below_horizon(&node.block, view.eye) => {}
            None if skyline.as_ref().is_some_and(|skyline| skyline.hides_block(&node.block, sag)) => {}
            None => {
                skyline.iter_mut().for_each(|skyline| skyline.raise(&node.block, bounds, sag));
                visible.push(node);
            }
        }
    }
    visible
}

struct FloatingHorizon {
    view: View,
    /// The camera's direction on the map.
    ahead: Vec2,
    /// The first column's tangent to the right of that, and the columns in a unit of tangent.
    first: f32,
    density: f32,
    /// In each column, the skyline's rise for each metre ahead.
    slopes: Vec<f32>,
}

impl FloatingHorizon {
    fn new(view: &View, window: Window) -> Option<Self> {
        let ahead = Vec3::Y.cross(view.right).xz();
        let [first, last] = window.corners();
        let rays = [first, first.with_x(last.x), last, last.with_x(first.x)].map(|corner| view.ray(corner).xz());
        rays.iter().all(|ray| ray.dot(ahead) > LEAST_ADVANCE).then(|| {
            let tangents = rays.map(|ray| ahead.perp_dot(ray) / ray.dot(ahead));
            let density = 1.0 / (COLUMN_PIXELS * view.pixel_angle());
            let first = tangents.into_iter().fold(f32::MAX, f32::min) - 2.0 / density;
            let count = (tangents.into_iter().fold(f32::MIN, f32::max) - first) * density + 3.0;
            Self { view: *view, ahead, first, density, slopes: vec![f32::MIN; count as usize] }
        })
    }

    /// A point's fractional column and its slope, unless it is not ahead of the eye.
    fn project(&self, point: Vec3) -> Option<Vec2> {
        let offset = self.view.offset_to(point);
        let depth = offset.xz().dot(self.ahead);
        let tangents = Vec2::new(self.ahead.perp_dot(offset.xz()), offset.y) / depth;
        (depth > 0.0).then(|| tangents.with_x((tangents.x - self.first) * self.density))
    }

    fn hides_block(&self, block: &Block, sag: f32) -> bool {
        let side = block.side() / PATCHES as f32;
        block.patch_tops.iter().enumerate().all(|(index, top)| {
            let corner = block.corner() + Vec2::new((index % PATCHES) as f32, (index / PATCHES) as f32) * side;
            self.hides([corner, corner + side].map(|corner| corner.extend(top + sag).xzy()))
        })
    }

    fn hides(&self, [low, high]: [Vec3; 2]) -> bool {
        // The curvature lowers the middle of a box less than its corners.
        let top = high.y + self.view.curvature * low.xz().distance_squared(high.xz()) / 4.0;
        let mut least = Vec2::MAX;
        let mut most = Vec2::MIN;
        for (x, z) in [(low.x, low.z), (high.x, low.z), (low.x, high.z), (high.x, high.z)] {
            let Some(corner) = self.project(Vec3::new(x, top, z)) else { return false };
            least = least.min(corner);
            most = most.max(corner);
        }
        let last = self.slopes.len() - 1;
        let columns = (least.x as usize).min(last)..=(most.x.ceil() as usize).min(last);
        let highest = most.y + MARGIN_PIXELS * self.view.pixel_angle() * (1.0 + most.y * most.y);
        self.slopes[columns].iter().all(|&slope| slope > highest)
    }

    /// Adds some rows of a block's vertices, which run across the view.
    fn raise(&mut self, block: &Block, [low, high]: [Vec3; 2], sag: f32) {
        // A block on the edge of a cut is not all there.
        if (high - low).xz().min_element() < 0.999 * block.side() {
            return;
        }
        let from_eye = ((low + high) / 2.0 - self.view.eye).abs();
        let corner = block.corner();
        let cell = block.cell();
        for row in OCCLUDING_ROWS {
            let mut before = None;
            for along in 0..=CELLS {
                let [x, z] = if from_eye.x > from_eye.z { [row, along] } else { [along, row] };
                let cells = Vec2::new(x as f32, z as f32);
                let point = self.project((corner + cells * cell).extend(block.vertex_height(x, z) - sag).xzy());
                if let Some((start, end)) = before.zip(point) {
                    self.add_segment(start, end);
                }
                before = point;
            }
        }
    }

    fn add_segment(&mut self, start: Vec2, end: Vec2) {
        let [left, right] = if start.x < end.x { [start, end] } else { [end, start] };
        let rise = (right.y - left.y) / (right.x - left.x).max(1e-6);
        let [first, end] = [left.x, right.x].map(|column| ((column + 1.0) as u32 as usize).min(self.slopes.len()));
        let mut slope = left.y + rise * (first as u32 as f32 - left.x);
        for skyline in &mut self.slopes[first..end.max(first)] {
            *skyline = skyline.max(slope);
            slope += rise;
        }
    }
}
