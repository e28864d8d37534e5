//! Level of detail: chooses the blocks that a view needs, and caches their heights.
//!
//! The rings of a geometry clipmap (Losasso and Hoppe 2004) give each place its coarsest level, by distance alone.
//! Within them a block is split for as long as its estimated error shows on the screen (Li et al. 2021). A real-time
//! frame splits only where the children are cached, and leaves the rest to the streaming thread.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{IVec2, Vec3, Vec3Swizzles};

use super::block::{Block, CELLS, STEPS};
use super::detail::DetailGoal;
use super::height_source::HeightSource;
use super::quadtree::{QuadtreeNode, TerrainBounds, TerrainQuadtree};
use crate::cache::{ContentKey, Shared, SharedCache};
use crate::eval::{EvalError, PATCH_SIDE};
use crate::render::pass::RenderContext;

const BUDGET: usize = 192 << 20;
/// No more are split for one picture, whatever the tolerance. It is some 20 million triangles.
const MAX_BLOCKS: usize = 60_000;
/// Land that is not cut goes on at least this far, which is beyond the horizon from 20 km up.
const LEAST_REACH: f32 = 900e3;
/// New blocks geomorph from their parent's shape until its error ratio has risen from 1 to this.
const MORPH_END: f32 = 1.25;
/// In a real-time frame a block geomorphs by no more than this, so that one which comes late does not pop.
const MAX_MORPH_STEP: f32 = 0.34;

type Siblings = [Arc<Block>; 4];

/// The blocks that have been made. Its clones share them.
#[derive(Clone)]
pub struct Clipmap {
    sibling_groups: SharedCache<Siblings>,
    /// The four coarsest blocks of the last quadtree that was made exactly, which are never evicted.
    roots: Shared<Option<(ContentKey, Siblings)>>,
}

/// How far each group of siblings had geomorphed in the last frame, by its level and first block.
#[derive(Default)]
pub struct MorphHistory(HashMap<(i32, IVec2), f32>);

/// What blocks are made from.
#[derive(Clone)]
pub struct BlockSource {
    pub ground: HeightSource,
    pub bounds: TerrainBounds,
}

/// A block that is to be split.
struct Split {
    parent: usize,
    /// The coordinates of its first child.
    first: IVec2,
    error_ratio: f32,
}

impl Default for Clipmap {
    fn default() -> Self {
        Self { sibling_groups: SharedCache::new(BUDGET), roots: Shared::default() }
    }
}

impl Clipmap {
    /// Splits each block whose ratio of error to tolerance is over 1, a level at a time. In a real-time frame,
    /// `history` limits how fast blocks geomorph.
    pub fn quadtree(
        &self,
        context: &mut RenderContext,
        source: &BlockSource,
        goal: DetailGoal,
        history: Option<&mut MorphHistory>,
    ) -> Result<TerrainQuadtree, EvalError> {
        let bounds = source.bounds;
        let eye = goal.eye();
        let error_ratio = goal.error_ratio(bounds);
        // Finer cells would show the steps of an f32.
        let finest = (eye.abs().max_element() * 2e-6).max(1e-4 * bounds.extent.min_element().min(10.0));
        let roots = self.roots(context, source, root_level(bounds, eye))?;
        let mut level = roots[0].level;
        let mut lacks_blocks = level != root_level(bounds, eye);
        let root = |block| QuadtreeNode { block, parent: None, children: None, morph: 1.0 };
        let mut land = TerrainQuadtree { bounds, nodes: roots.map(root).into(), is_complete: true };
        let earlier = history.as_deref().filter(|_| context.is_real_time());
        let mut morphs = HashMap::new();

        // The nodes of the current level, each with the most that its error ratio can be.
        let mut candidates = Vec::from_iter((0..4).map(|index| (index, f32::INFINITY)));
        while !candidates.is_empty() {
            let mut splits = Vec::new();
            for (parent, most) in candidates.drain(..) {
                let block = &land.nodes[parent].block;
                let error_ratio = error_ratio(block).min(most);
                let has_room = land.nodes.len() + 4 * splits.len() < MAX_BLOCKS;
                let matters = || bounds.overlaps(block) && !land.is_below_horizon(block, eye);
                if error_ratio > 1.0 && block.cell() > finest && has_room && matters() {
                    splits.push(Split { parent, first: 2 * block.coords, error_ratio });
                }
            }
            level -= 1;
            let firsts = Vec::from_iter(splits.iter().map(|split| split.first));
            for (split, siblings) in splits.iter().zip(self.sibling_groups(context, source, level, &firsts)?) {
                let Some(siblings) = siblings else {
                    lacks_blocks = true;
                    continue;
                };
                let error_ratio = if goal.is_morphed() { split.error_ratio } else { f32::INFINITY };
                let wanted = ((error_ratio - 1.0) / (MORPH_END - 1.0)).min(1.0);
                let before = earlier.map(|earlier| earlier.0.get(&(level, split.first)).copied().unwrap_or(0.0));
                let morph = before.map_or(wanted, |before| wanted.min(before + MAX_MORPH_STEP));
                land.is_complete &= morph == wanted;
                morphs.insert((level, split.first), morph);
                land.nodes[split.parent].children = Some(land.nodes.len());
                for block in siblings {
                    // A block must have morphed to its own shape before its children start from that.
                    candidates.extend((morph == 1.0).then_some((land.nodes.len(), error_ratio / MORPH_END)));
                    land.nodes.push(QuadtreeNode { block, parent: Some(split.parent), children: None, morph });
                }
            }
        }
        if let Some(history) = history {
            history.0 = morphs;
        }
        land.is_complete &= !lacks_blocks;
        if !land.is_complete {
            let (clipmap, source) = (self.clone(), source.clone());
            let kind = if matches!(goal, DetailGoal::Below { .. }) { "ground below the eye" } else { "mesh blocks" };
            context.load(kind, move |context| clipmap.quadtree(context, &source, goal, None).map(drop))?;
        }
        Ok(land)
    }

    /// A real-time frame makes do with the last roots, of whatever level.
    fn roots(&self, context: &mut RenderContext, source: &BlockSource, level: i32) -> Result<Siblings, EvalError> {
        let key = source.ground.whole_key();
        let last = self.roots.lock().clone().filter(|(known, _)| *known == key);
        if let Some((_, roots)) = last.filter(|(_, roots)| roots[0].level == level || context.is_real_time()) {
            return Ok(roots);
        }
        let roots = self.make(context, source, level, &[IVec2::NEG_ONE])?.remove(0);
        *self.roots.lock() = Some((key, roots.clone()));
        Ok(roots)
    }

    /// In a real-time frame, those that are not cached are `None`.
    fn sibling_groups(
        &self,
        context: &mut RenderContext,
        source: &BlockSource,
        level: i32,
        firsts: &[IVec2],
    ) -> Result<Vec<Option<Siblings>>, EvalError> {
        let mut found = Vec::from_iter(firsts.iter().map(|&at| self.sibling_groups.get(key_of(source, level, at))));
        if !context.is_real_time() {
            let missing = firsts.iter().zip(&found).filter(|(_, found)| found.is_none());
            let made = self.make(context, source, level, &Vec::from_iter(missing.map(|(first, _)| *first)))?;
            found.iter_mut().filter(|found| found.is_none()).zip(made).for_each(|(found, made)| *found = Some(made));
        }
        Ok(found)
    }

    fn make(
        &self,
        context: &mut RenderContext,
        source: &BlockSource,
        level: i32,
        firsts: &[IVec2],
    ) -> Result<Vec<Siblings>, EvalError> {
        let mut made = Vec::new();
        let mut keep = |index: usize, patch: &[f32]| {
            let siblings = Block::siblings(level, firsts[index], patch).map(Arc::new);
            let key = key_of(source, level, firsts[index]);
            made.push(self.sibling_groups.insert(key, siblings, 4 * size_of::<Block>()));
        };
        match &source.ground {
            HeightSource::Terrain(shape) => {
                let corners = Vec::from_iter(firsts.iter().map(|first| (first * STEPS as i32 - 1).to_array()));
                let step = 2f32.powi(level - 1);
                // The lattice never moves, so detail near its own size cannot shimmer, and is worth keeping.
                context.evaluator.lattice(shape, &corners, step, 0.5 * step, &context.task, keep)?;
            }
            HeightSource::Swatch(_) => (0..firsts.len()).for_each(|index| keep(index, &[0.0; PATCH_SIDE * PATCH_SIDE])),
        }
        Ok(made)
    }
}

fn key_of(source: &BlockSource, level: i32, first: IVec2) -> ContentKey {
    ContentKey::of((source.ground.key(), level, first))
}

/// The level whose four blocks about the origin hold all the land that an eye can see.
fn root_level(bounds: TerrainBounds, eye: Vec3) -> i32 {
    let [low, high] = bounds.range;
    let reach = match bounds.is_cut {
        true => bounds.extent.max_element() / 2.0,
        false => LEAST_REACH.max(eye.xz().length() + 1.2 * bounds.horizon_distance(high, low, eye.y)),
    };
    (reach.min(1e12) / CELLS as f32).log2().ceil() as i32
}
