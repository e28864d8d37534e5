//! Kernels, which are compute shaders that call a wire's generated code, and the cache of pipelines made from the two.
//!
//! Pipelines are cached by their source. That holds no values, so only a change of wiring builds a new one.

use std::sync::LazyLock;
use std::time::Duration;

use super::{EvalError, Field};
use crate::cache::{ContentKey, SharedCache};
use crate::compile::{Issue, Problem, Program, emit_live};
use crate::document::{DocumentPart, Type};
use crate::gpu::{ComputePipeline, Gpu};
use crate::library::{Library, SCANS_WGSL, SPLINE_WGSL};
use crate::wgsl::{LineSource, Shader, SharedScope, SourceError};

const MAX_PIPELINES: usize = 128;

/// The code through which every kernel reads values, rasters, caches and texture sets.
static HOST: LazyLock<SharedScope> = LazyLock::new(|| {
    SharedScope::of(&[
        ("values.wgsl", include_str!("shaders/values.wgsl")),
        ("tiles.wgsl", include_str!("shaders/tiles.wgsl")),
        SPLINE_WGSL,
        SCANS_WGSL,
    ])
});

/// Its `main` calls `begin`, then the wire as `field`, then `finish`.
pub struct Kernel {
    pub label: &'static str,
    pub code: LazyLock<SharedScope>,
}

impl Kernel {
    pub(super) fn link_with(&self, program: &Program, ty: Type, library: &Library) -> Shader {
        emit_live(program, ty, library, &[&HOST, &self.code])
    }

    /// The error for a run that was cut short in the guarded loop of this number, or with 0 in none.
    pub(super) fn overrun_error(&self, field: &Field, number: u32) -> EvalError {
        let shader = self.link_with(&field.program, field.ty, &field.library);
        let blamed = number.checked_sub(1).and_then(|index| shader.guarded_loops.get(index as usize));
        let Some(source @ LineSource::File { file, line, .. }) = blamed else { return EvalError::LoopLimit };
        let message = "this loop does not end, or takes more turns for one sample than the GPU allows";
        blame(&field.program, SourceError::new(file, Some(*line), message), source).into()
    }
}

fn blame(program: &Program, fault: SourceError, source: &LineSource) -> Problem {
    let node = match source {
        LineSource::Node(name) => Some(&**name),
        LineSource::File { kind, .. } => kind.as_ref().and_then(|kind| program.owner_of(kind)),
        LineSource::Generated => None,
    };
    Problem { group: None, node: node.map(String::from), part: DocumentPart::Whole, issue: Issue::Definition(fault) }
}

#[derive(Clone)]
pub(super) struct PipelineCache {
    by_source: SharedCache<ComputePipeline>,
    /// Saves writing the source again for each slice of a job.
    by_field: SharedCache<ContentKey>,
    pub built: usize,
    pub compiling: Duration,
}

impl PipelineCache {
    pub fn new() -> Self {
        Self {
            by_source: SharedCache::new(MAX_PIPELINES),
            by_field: SharedCache::new(MAX_PIPELINES),
            built: 0,
            compiling: Duration::ZERO,
        }
    }

    pub fn get(&mut self, gpu: &Gpu, field: &Field, kernel: &'static Kernel) -> Result<ComputePipeline, EvalError> {
        let pairing = ContentKey::of((field.key, std::ptr::from_ref(kernel)));
        if let Some(pipeline) = self.by_field.get(pairing).and_then(|source| self.by_source.get(source)) {
            return Ok(pipeline);
        }
        let shader = kernel.link_with(&field.program, field.ty, &field.library);
        let source = self.by_field.insert(pairing, ContentKey::of(shader.text()), 1);
        if let Some(pipeline) = self.by_source.get(source) {
            return Ok(pipeline);
        }
        for base in [field.library.common(), &HOST] {
            kernel
                .code
                .check_overrides_of(base)
                .map_err(|fault| blame(&field.program, fault, &LineSource::Generated))?;
        }
        let module = shader.validate().map_err(|(fault, source)| blame(&field.program, fault, &source))?;
        self.built += 1;
        Ok(self.by_source.insert(source, ComputePipeline::new(gpu, kernel.label, module)?, 1))
    }
}
