//! Trees and rocks, which `eval` places. Rocks are instanced meshes, and trees are ray-marched over the G-buffer (after
//! Lei 2024, §3.3).

// From the ground up. A module uses only those in the paragraphs above its own.

mod bins;
mod culling;
mod rocks;

mod trees;

#[cfg(test)]
mod tests;

use super::element::{ElementView, SceneElement};
use super::meshes::MeshBatch;
use super::pass::PassRecorder;
use super::scene::Scene;
use crate::cache::ContentKey;
use crate::eval::{ChunkCache, EvalError};
use culling::{VisibleInstances, visible_instances};
use rocks::RockMeshes;
use trees::TreeBins;

/// The instances of one view, which all the samples of a still share.
struct CulledView {
    key: ContentKey,
    trees: Option<TreeBins>,
    rocks: Vec<MeshBatch>,
}

#[derive(Default)]
pub struct Scatter {
    chunks: ChunkCache,
    rock_meshes: Option<RockMeshes>,
    culled: Option<CulledView>,
}

impl SceneElement for Scatter {
    fn is_in(&self, scene: &Scene) -> bool {
        !scene.scatters.is_empty() && scene.planet.is_none()
    }

    fn prepare(&mut self, passes: &mut PassRecorder<'_>, at: ElementView<'_>) -> Result<Vec<MeshBatch>, EvalError> {
        let Some(land) = at.land else { return Ok(Vec::new()) };
        let quality = (at.quality.is_draft, at.quality.footprint.to_bits());
        let key = ContentKey::of((at.scene.content_key(), at.view.bits(), at.window, quality));
        // A draft may have lacked some chunks.
        self.culled.take_if(|culled| culled.key != key || at.quality.is_draft);
        if self.culled.is_none() {
            let context = &mut *passes.context;
            let VisibleInstances { trees, rocks } = visible_instances(context, &self.chunks, at, land)?;
            let rocks = match rocks.is_empty() {
                true => Vec::new(),
                false => self.rock_meshes.get_or_insert_with(|| RockMeshes::new(context.gpu())).batches(&rocks, at),
            };
            let trees = (!trees.is_empty()).then(|| TreeBins::new(context, trees, at));
            self.culled = Some(CulledView { key, trees, rocks });
        }
        Ok(self.culled.iter().flat_map(|culled| culled.rocks.clone()).collect())
    }

    fn before_lighting(&mut self, passes: &mut PassRecorder<'_>, _: ElementView<'_>) -> Result<(), EvalError> {
        self.culled.iter().flat_map(|culled| &culled.trees).try_for_each(|trees| trees.draw(passes))
    }
}
