//! Level of detail: chooses the blocks that a view needs, and caches their heights.
//!
//! The rings of a geometry clipmap (Losasso and Hoppe 2004) give each place its coarsest level, by distance alone.
//! Within them a block is split for as long as its estimated error shows on the screen (Li et al. 2021).

use std::sync::Arc;

use glam::{IVec2, Vec2, Vec3, Vec3Swizzles};

use super::block::{Block, CELLS, STEPS};
use super::height_source::HeightSource;
use super::quadtree::{QuadtreeNode, TerrainBounds, TerrainQuadtree};
use crate::cache::{Cache, ContentKey};
use crate::eval::{EvalError, Evaluator, PATCH_SIDE};
use crate::render::quality::Quality;
use crate::render::view::View;
use crate::task::Task;

const BUDGET: usize = 192 << 20;
/// No more are split for one picture, whatever the tolerance. It is some 20 million triangles.
const MAX_BLOCKS: usize = 60_000;
/// Land that is not cut goes on at least this far, where clear air hides it.
const HORIZON: f32 = 200e3;
/// Ground out of view casts shadows and is walked on, which needs less detail by this factor.
const OFFSCREEN_TOLERANCE: f32 = 4.0;
/// New blocks geomorph from their parent's shape until its error ratio has risen from 1 to this.
const MORPH_END: f32 = 1.25;

type Siblings = [Arc<Block>; 4];

pub struct Clipmap {
    sibling_groups: Cache<Siblings>,
}

impl Default for Clipmap {
    fn default() -> Self {
        Self { sibling_groups: Cache::new(BUDGET) }
    }
}

/// What blocks are made from.
pub struct BlockSource<'a> {
    pub evaluator: &'a mut Evaluator,
    pub ground: &'a HeightSource,
    pub bounds: TerrainBounds,
    pub task: &'a Task,
}

impl Clipmap {
    /// The quadtree for a rectangle of a picture.
    pub fn quadtree_for_view(
        &mut self,
        source: BlockSource<'_>,
        view: &View,
        window: [Vec2; 2],
        quality: &Quality,
    ) -> Result<TerrainQuadtree, EvalError> {
        let outline = source.bounds;
        let frustum = view.frustum(window);
        self.refine(source, view.eye, |block| {
            let bounds = outline.block_box(block);
            let pixel = view.pixel_size_at(bounds) * if frustum.touches(bounds) { 1.0 } else { OFFSCREEN_TOLERANCE };
            // However rough the ground, a mesh is no farther from it than half of a cell's diagonal.
            let error = block.error.min(0.7 * block.cell());
            (block.cell() / quality.largest_cell).max(error / quality.tolerance) / pixel
        })
    }

    /// A quadtree that is fine only straight below a point, enough to tell that point's height above it.
    pub fn quadtree_below(
        &mut self,
        source: BlockSource<'_>,
        point: Vec3,
        precision: f32,
    ) -> Result<TerrainQuadtree, EvalError> {
        self.refine(source, point, |block| {
            let within = (point.xz() - block.corner()) / block.side();
            let clearance = (point.y - block.range[1]).max(precision);
            if within.floor() == Vec2::ZERO { 4.0 * block.cell() / clearance } else { 0.0 }
        })
    }

    /// Splits each block whose ratio of error to tolerance is over 1, a level at a time.
    fn refine(
        &mut self,
        mut source: BlockSource<'_>,
        eye: Vec3,
        error_ratio: impl Fn(&Block) -> f32,
    ) -> Result<TerrainQuadtree, EvalError> {
        let outline = source.bounds;
        let reach = match outline.is_cut {
            true => outline.extent.max_element() / 2.0,
            false => HORIZON.max(60.0 * (eye.y - outline.range[0])).max(4.0 * eye.xz().length()),
        };
        let mut level = (reach.min(1e12) / CELLS as f32).log2().ceil() as i32;
        // Finer cells would show the steps of an f32.
        let finest = (eye.abs().max_element() * 2e-6).max(1e-4 * outline.extent.min_element().min(10.0));
        let mut nodes: Vec<QuadtreeNode> = Vec::new();
        // The parent, the first child's coordinates, and the parent's error ratio.
        let mut splitting: Vec<(Option<usize>, _, _)> = vec![(None, IVec2::NEG_ONE, f32::INFINITY)];
        while !splitting.is_empty() {
            let firsts: Vec<IVec2> = splitting.iter().map(|&(_, first, _)| first).collect();
            let sibling_groups = self.sibling_groups(&mut source, level, &firsts)?;
            for ((parent, _, above), siblings) in std::mem::take(&mut splitting).into_iter().zip(sibling_groups) {
                if let Some(parent) = parent {
                    let children = Some(nodes.len());
                    nodes[parent].children = children;
                }
                for block in siblings {
                    // A block must have morphed to its own shape before its children start from that.
                    let own = error_ratio(&block).min(above / MORPH_END);
                    let has_room = nodes.len() + 4 * splitting.len() < MAX_BLOCKS;
                    if own > 1.0 && block.cell() > finest && has_room && outline.overlaps(&block) {
                        splitting.push((Some(nodes.len()), 2 * block.coords, own));
                    }
                    nodes.push(QuadtreeNode {
                        block,
                        parent,
                        children: None,
                        morph: ((above - 1.0) / (MORPH_END - 1.0)).min(1.0),
                    });
                }
            }
            level -= 1;
        }
        Ok(TerrainQuadtree { bounds: outline, nodes })
    }

    fn sibling_groups(
        &mut self,
        source: &mut BlockSource<'_>,
        level: i32,
        firsts: &[IVec2],
    ) -> Result<Vec<Siblings>, EvalError> {
        let ground = source.ground;
        let step = 2f32.powi(level - 1);
        let key = |first: IVec2| ContentKey::of((ground.key(), level, first));
        let mut found: Vec<Option<Siblings>> =
            firsts.iter().map(|&first| self.sibling_groups.get(key(first))).collect();
        let missing: Vec<usize> = (0..firsts.len()).filter(|&index| found[index].is_none()).collect();
        let mut keep = |index: usize, patch: &[f32]| {
            let first = firsts[missing[index]];
            let siblings = Block::siblings(level, first, patch).map(Arc::new);
            found[missing[index]] = Some(self.sibling_groups.insert(key(first), siblings, 4 * size_of::<Block>()));
        };
        match ground {
            HeightSource::Terrain(shape) => {
                let corners: Vec<[i32; 2]> =
                    missing.iter().map(|&index| (firsts[index] * STEPS as i32 - 1).to_array()).collect();
                // The lattice never moves, so detail near its own size cannot shimmer, and is worth keeping.
                source.evaluator.lattice(shape, &corners, step, 0.5 * step, source.task, keep)?;
            }
            HeightSource::Swatch(_) => {
                (0..missing.len()).for_each(|index| keep(index, &[0.0; PATCH_SIDE * PATCH_SIDE]))
            }
        }
        Ok(found.into_iter().flatten().collect())
    }
}
