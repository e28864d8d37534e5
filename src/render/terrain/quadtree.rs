//! The terrain's shape in one view: a quadtree of blocks, each as fine as that view needs.
//!
//! It also answers the CPU's questions about the ground as it is drawn: heights, ray casts and resampled grids.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::block::Block;
use crate::raster::Grid;
use crate::render::sky::EARTH_RADIUS;

/// The terrain's extent and height range, which are the same in every view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TerrainBounds {
    /// The world's size.
    pub extent: Vec2,
    /// The lowest and highest ground within the world.
    pub range: [f32; 2],
    /// It ends at the world's edge.
    pub is_cut: bool,
    /// The radius of the ball which stands in the middle of a swatch. Zero on a terrain.
    pub ball_radius: f32,
}

impl TerrainBounds {
    /// The height of a cut block's underside.
    pub fn base(&self) -> f32 {
        self.range[0] - 0.015 * self.extent.length()
    }

    /// The nearest place that has ground.
    pub fn nearest(&self, place: Vec2) -> Vec2 {
        if self.is_cut { place.clamp(-self.extent / 2.0, self.extent / 2.0) } else { place }
    }

    /// The land drops by this times the square of its distance from the eye. A cut block is a model, and stays flat.
    pub fn curvature(&self) -> f32 {
        if self.is_cut { 0.0 } else { 0.5 / EARTH_RADIUS }
    }

    /// The distance at which ground of one height sinks behind the curve of ground at another, for an eye at a third.
    pub fn horizon_distance(&self, top: f32, floor: f32, eye: f32) -> f32 {
        [top, eye].map(|height| ((height - floor).max(1.0) / self.curvature()).sqrt()).iter().sum()
    }

    pub fn overlaps(&self, block: &Block) -> bool {
        let half = self.extent / 2.0;
        let corner = block.corner();
        !self.is_cut || corner.cmplt(half).all() && (corner + block.side()).cmpgt(-half).all()
    }

    /// The corners of the box around a block.
    pub fn block_box(&self, block: &Block) -> [Vec3; 2] {
        let corners = [block.corner(), block.corner() + block.side()];
        let [first, last] = corners.map(|corner| self.nearest(corner));
        let has_wall = self.is_cut && first.abs().max(last.abs()).cmpge(self.extent / 2.0).any();
        let low = if has_wall { block.range[0].min(self.base()) } else { block.range[0] };
        [Vec3::new(first.x, low, first.y), Vec3::new(last.x, block.range[1], last.y)]
    }
}

pub struct QuadtreeNode {
    pub block: Arc<Block>,
    pub parent: Option<usize>,
    /// The first of its four children, which follow one another row by row.
    pub children: Option<usize>,
    /// How far it has geomorphed from its parent's shape to its own, from 0 to 1.
    pub morph: f32,
}

pub struct TerrainQuadtree {
    pub bounds: TerrainBounds,
    /// The first four meet at the origin.
    pub nodes: Vec<QuadtreeNode>,
    /// False while blocks are still to come, or to finish their geomorphing.
    pub is_complete: bool,
}

impl TerrainQuadtree {
    /// How far it goes from the origin along each axis.
    pub fn reach(&self) -> f32 {
        self.nodes[0].block.side()
    }

    pub fn leaves(&self) -> impl Iterator<Item = &QuadtreeNode> {
        self.nodes.iter().filter(|node| node.children.is_none() && self.bounds.overlaps(&node.block))
    }

    pub fn leaf_at(&self, place: Vec2) -> &QuadtreeNode {
        let child = |first: usize| {
            let is_past = place.cmpge(self.nodes[first + 3].block.corner());
            &self.nodes[first + is_past.bitmask() as usize]
        };
        let mut node = child(0);
        while let Some(first) = node.children {
            node = child(first);
        }
        node
    }

    /// The ground's height, or `None` beyond the edge of a cut block.
    pub fn height_at(&self, x: f32, z: f32) -> Option<f32> {
        let place = Vec2::new(x, z);
        let has_ground = self.bounds.nearest(place) == place && place.abs().max_element() <= self.reach();
        has_ground.then(|| &self.leaf_at(place).block).map(|block| block.height_at(block.to_cells(place)))
    }

    /// The height of a block's vertex on its parent's mesh, from which it geomorphs.
    pub fn start_height(&self, node: &QuadtreeNode, cells: Vec2) -> f32 {
        match node.parent.map(|parent| &self.nodes[parent].block) {
            Some(parent) => parent.mesh_height_at(parent.to_cells(node.block.corner()) + cells / 2.0),
            None => node.block.height_at(cells),
        }
    }

    /// A height that the ground lies above, for telling what the Earth's curve hides.
    pub fn floor(&self) -> f32 {
        self.nodes[..4].iter().map(|node| node.block.range[0]).fold(self.bounds.range[0], f32::min)
    }

    /// Whether all of a block lies beyond the horizon.
    pub fn is_below_horizon(&self, block: &Block, eye: Vec3) -> bool {
        let distance = eye.xz().distance(eye.xz().clamp(block.corner(), block.corner() + block.side()));
        distance > self.bounds.horizon_distance(block.range[1].max(self.bounds.range[1]), self.floor(), eye.y)
    }

    /// Where a ray from the eye first meets the ground.
    pub fn ray_cast(&self, from: Vec3, direction: Vec3) -> Option<Vec3> {
        // Each step is 0.4% longer than the last.
        const STEPS: u16 = 4096;
        let nearest = 1e-7 * self.reach();
        let farthest = from.length() + 2.0 * self.reach();
        let ground_over = |step: f32| {
            let point = from + direction.normalize() * nearest * (farthest / nearest).powf(step / f32::from(STEPS));
            let altitude = point.y + self.bounds.curvature() * point.xz().distance_squared(from.xz());
            self.height_at(point.x, point.z).filter(|&ground| ground >= altitude).map(|ground| point.with_y(ground))
        };
        let under = (1..=STEPS).map(f32::from).find(|&step| ground_over(step).is_some())?;
        let halves = (1..=10).map(|halvings| 0.5f32.powi(halvings));
        ground_over(
            halves.fold(under, |under, back| if ground_over(under - back).is_some() { under - back } else { under }),
        )
    }

    /// The distance from a point to the nearest block.
    pub fn distance_from(&self, point: Vec3) -> f32 {
        let to_box = |[low, high]: [Vec3; 2]| point.distance(point.clamp(low, high));
        self.leaves().map(|leaf| to_box(self.bounds.block_box(&leaf.block))).fold(f32::MAX, f32::min)
    }

    /// The farthest that ground can be seen from an eye, along either axis.
    pub fn span_from(&self, eye: Vec3) -> f32 {
        let to_edge = (eye.xz().abs() + self.bounds.nearest(Vec2::splat(self.reach()))).max_element();
        to_edge.min(self.bounds.horizon_distance(self.bounds.range[1], self.floor(), eye.y))
    }

    /// Its heights on a square grid. Just past the edge of a cut block they drop to its base.
    pub fn resampled(&self, corner: Vec2, step: f32, side: usize) -> Grid {
        let mut cells = vec![self.bounds.base(); side * side];
        let limit = self.bounds.nearest(Vec2::MAX) + 1.5 * step;
        cells.par_chunks_mut(side).enumerate().for_each_init(Vec::new, |sibling_groups, (row, heights)| {
            let z = corner.y + row as f32 * step;
            let column = |x: f32| (((x.clamp(-limit.x, limit.x) - corner.x) / step).ceil() as usize).min(side);
            sibling_groups.extend((z.abs() < limit.y.min(self.reach())).then_some(0));
            while let Some(first) = sibling_groups.pop() {
                let west = first + 2 * usize::from(z >= self.nodes[first + 3].block.corner().y);
                for QuadtreeNode { block, children, .. } in &self.nodes[west..west + 2] {
                    let columns = column(block.corner().x)..column(block.corner().x + block.side());
                    match children.filter(|_| block.cell() > 2.0 * step) {
                        _ if columns.is_empty() => {}
                        Some(children) => sibling_groups.push(children),
                        None => {
                            let section = block.section(z);
                            columns.for_each(|x| heights[x] = section(corner.x + x as f32 * step));
                        }
                    }
                }
            }
        });
        Grid::new(side, cells)
    }
}
