//! Kernels, the compute shaders that call a wire's code, and the pipelines made from the two.

use std::borrow::Cow;
use std::sync::LazyLock;
use std::time::Duration;

use super::{EvalError, Field, scans};
use crate::cache::{Cache, Key};
use crate::compile::{Issue, Problem, Program, emit_live};
use crate::document::{Part, Type};
use crate::gpu::GpuError;
use crate::gpu::{Binding, Gpu};
use crate::library::{Library, SCANS, SPLINE};
use crate::wgsl::{Fault, Scope, Shader, Source};

const MAX_PIPELINES: usize = 128;

/// Values near and far, page table, tile pool and feedback: group 0 of every kernel.
const HOST_BINDINGS: [Binding; 5] =
    [Binding::Uniform, Binding::WORDS, Binding::WORDS, Binding::FLOATS, Binding::ReadWrite];

static HOST: LazyLock<Scope> = LazyLock::new(|| {
    Scope::of(&[
        ("values.wgsl", include_str!("shaders/values.wgsl")),
        ("tiles.wgsl", include_str!("shaders/tiles.wgsl")),
        SPLINE,
        SCANS,
    ])
});

/// Its `main` calls `begin`, then the wire as `field`, then `finish`.
pub struct Kernel {
    pub code: LazyLock<Scope>,
    /// Group 1.
    pub bindings: &'static [Binding],
}

impl Kernel {
    pub(super) fn around(&self, program: &Program, ty: Type, library: &Library) -> Shader {
        emit_live(program, ty, library, &[&HOST, &self.code])
    }

    /// The error for a run that was cut short in the guarded loop of this number, or with 0 in none.
    pub(super) fn overrun(&self, field: &Field, number: u32) -> EvalError {
        let shader = self.around(&field.program, field.ty, &field.library);
        let blamed = number.checked_sub(1).and_then(|index| shader.guarded_loops.get(index as usize));
        let Some(source @ Source::File { file, line, .. }) = blamed else { return EvalError::CutShort };
        let message = "this loop does not end, or takes more turns for one sample than the GPU allows";
        blame(&field.program, Fault::new(file, Some(*line), message), source).into()
    }
}

fn blame(program: &Program, fault: Fault, source: &Source) -> Problem {
    let node = match source {
        Source::Node(name) => Some(&**name),
        Source::File { kind, .. } => kind.as_ref().and_then(|kind| program.owner_of(kind)),
        Source::Generated => None,
    };
    Problem { group: None, node: node.map(String::from), part: Part::Whole, issue: Issue::Definition(fault) }
}

pub(super) struct Pipelines {
    by_source: Cache<wgpu::ComputePipeline>,
    /// Saves writing the source again for each slice of a job.
    by_field: Cache<Key>,
    pub built: usize,
    pub compiling: Duration,
}

impl Pipelines {
    pub fn new() -> Self {
        Self {
            by_source: Cache::new(MAX_PIPELINES),
            by_field: Cache::new(MAX_PIPELINES),
            built: 0,
            compiling: Duration::ZERO,
        }
    }

    pub fn get(
        &mut self,
        gpu: &Gpu,
        field: &Field,
        kernel: &'static Kernel,
    ) -> Result<wgpu::ComputePipeline, EvalError> {
        let pairing = Key::of((field.key, std::ptr::from_ref(kernel)));
        if let Some(pipeline) = self.by_field.get(pairing).and_then(|source| self.by_source.get(source)) {
            return Ok(pipeline);
        }
        let shader = kernel.around(&field.program, field.ty, &field.library);
        let source = self.by_field.insert(pairing, Key::of(shader.text()), 1);
        if let Some(pipeline) = self.by_source.get(source) {
            return Ok(pipeline);
        }
        let module = shader.validate().map_err(|(fault, source)| blame(&field.program, fault, &source))?;
        self.built += 1;
        let groups = [&HOST_BINDINGS, kernel.bindings, &scans::BINDINGS];
        let groups = &groups[..groups.len() - usize::from(field.scans.is_empty())];
        Ok(self.by_source.insert(source, build(gpu, module, groups)?, 1))
    }
}

fn build(gpu: &Gpu, module: naga::Module, groups: &[&[Binding]]) -> Result<wgpu::ComputePipeline, EvalError> {
    let scopes =
        [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal].map(|filter| gpu.device.push_error_scope(filter));
    let source = wgpu::ShaderSource::Naga(Cow::Owned(module));
    let module = gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let groups: Vec<_> = groups.iter().map(|bindings| gpu.layout(wgpu::ShaderStages::COMPUTE, bindings)).collect();
    let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: Some(&gpu.pipeline_layout(&Vec::from_iter(&groups))),
        module: &module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
    errors.first().map_or(Ok(pipeline), |error| Err(GpuError::Device(error.to_string()).into()))
}
