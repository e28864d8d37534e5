//! Places trees and rocks on a jittered grid.
//!
//! Each cell of a lattice that is anchored to the origin holds one instance at most, so an instance is the same in
//! every view and in every export. Cells are decided in square chunks, which are cached.

use std::sync::{Arc, LazyLock};

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, Vec2, Vec3};

use super::sampling::{CODE, PATCH_SIDE, Patch};
use super::{EvalError, Evaluator, Field, Kernel};
use crate::cache::{ContentKey, SharedCache};
use crate::task::Task;
use crate::wgsl::SharedScope;

static INSTANCES: Kernel = Kernel {
    label: "place instances",
    code: LazyLock::new(|| SharedScope::of(&[CODE, ("scatter.wgsl", include_str!("shaders/scatter.wgsl"))])),
};

/// In the order of `node-library/common/4-scene.wgsl`.
const FORMS: [&str; 6] = ["conifer", "broadleaf", "pine", "poplar", "bush", "boulder"];
const BUDGET: usize = 160 << 20;

/// A tree or a rock. `shaders/scatter.wgsl` writes it.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Instance {
    /// Where it meets the ground.
    pub base: Vec3,
    pub height: f32,
    pub radius: f32,
    /// In degrees.
    pub heading: f32,
    pub color: Vec3,
    /// 1 when fully grown.
    pub age: f32,
    /// The gradient of the ground there.
    pub gradient: Vec2,
    pub form: f32,
}

impl Instance {
    pub fn form(&self) -> usize {
        (self.form as usize).min(FORMS.len() - 1)
    }

    pub fn form_name(&self) -> &'static str {
        FORMS[self.form()]
    }

    pub fn is_rock(&self) -> bool {
        self.form() == FORMS.len() - 1
    }

    fn exists(&self) -> bool {
        self.height > 0.0 && bytemuck::cast_ref::<_, [f32; 13]>(self).iter().all(|number| number.is_finite())
    }
}

/// A Scatter wire that knows the ground's height, with the settings that hold for the whole world.
#[derive(Clone)]
pub struct ScatterField {
    pub field: Arc<Field>,
    pub spacing: f32,
    /// The greatest height within the world.
    pub tallest: f32,
}

impl ScatterField {
    pub fn new(evaluator: &mut Evaluator, field: Arc<Field>, task: &Task) -> Result<Self, EvalError> {
        const SIDE: u32 = 33;
        let samples = evaluator.sample(&field, [SIDE; 2], task)?;
        let samples: &[[f32; 2]] = bytemuck::cast_slice(&samples);
        let sound = |number: f32| if number.is_nan() { 1.0 } else { number.clamp(0.01, 1e4) };
        let tallest = samples.iter().map(|&[_, height]| sound(height)).fold(0.0, f32::max);
        Ok(Self { field, spacing: sound(samples[samples.len() / 2][0]), tallest })
    }

    /// The side of a chunk, in metres. Chunk (0, 0) lies south-east of the origin.
    pub fn chunk_side(&self) -> f32 {
        PATCH_SIDE as f32 * self.spacing
    }

    /// The instances in each of these chunks.
    pub fn instances(
        &self,
        evaluator: &mut Evaluator,
        chunks: &[IVec2],
        task: &Task,
    ) -> Result<Vec<Arc<[Instance]>>, EvalError> {
        let patch = |index: usize| {
            let first = chunks[index].as_vec2() * PATCH_SIDE as f32;
            Patch::new(first.into(), [self.spacing; 2], self.spacing / 16.0, [0.0; 2])
        };
        let mut all = Vec::new();
        let writer = (&INSTANCES, size_of::<Instance>() / size_of::<f32>());
        evaluator.patches(&self.field, writer, chunks.len(), patch, task, |_, numbers| {
            all.push(bytemuck::cast_slice(numbers).iter().copied().filter(Instance::exists).collect())
        })?;
        Ok(all)
    }
}

/// The chunks that were used last.
#[derive(Clone)]
pub struct ChunkCache(SharedCache<Arc<[Instance]>>);

impl Default for ChunkCache {
    fn default() -> Self {
        Self(SharedCache::new(BUDGET))
    }
}

impl ChunkCache {
    /// The instances in a chunk, if it has been placed.
    pub fn cached(&self, scatter: &ScatterField, chunk: IVec2) -> Option<Arc<[Instance]>> {
        self.0.get(ContentKey::of((scatter.field.key, chunk)))
    }

    /// The instances in each of these chunks, placing only those that are not cached.
    pub fn get(
        &self,
        evaluator: &mut Evaluator,
        scatter: &ScatterField,
        chunks: &[IVec2],
        task: &Task,
    ) -> Result<Vec<Arc<[Instance]>>, EvalError> {
        let key = |chunk: &IVec2| ContentKey::of((scatter.field.key, chunk));
        let known: Vec<_> = chunks.iter().map(|&chunk| self.cached(scatter, chunk)).collect();
        let missing: Vec<IVec2> =
            chunks.iter().zip(&known).filter(|(_, known)| known.is_none()).map(|(chunk, _)| *chunk).collect();
        let made = missing.iter().zip(scatter.instances(evaluator, &missing, task)?);
        let mut made =
            made.map(|(chunk, things)| self.0.insert(key(chunk), things.clone(), 64 + size_of_val(&*things)));
        Ok(known.into_iter().filter_map(|known| known.or_else(|| made.next())).collect())
    }
}
