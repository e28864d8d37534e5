//! Compute and render pipelines whose resources are bound by name.

use std::borrow::Cow;

use super::reflection::BindingTable;
use super::{Gpu, GpuError, Resources};

#[derive(Clone)]
pub struct ComputePipeline {
    pub(super) label: &'static str,
    pipeline: wgpu::ComputePipeline,
    bindings: BindingTable,
}

impl ComputePipeline {
    /// The module's entry point is `main`.
    pub fn new(gpu: &Gpu, label: &'static str, module: naga::Module) -> Result<Self, GpuError> {
        let bindings = BindingTable::of(&module, &["main"])?;
        let pipeline = build(gpu, label, module, |module| {
            gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(label),
                layout: None,
                module,
                entry_point: Some("main"),
                compilation_options: Default::default(),
                cache: None,
            })
        })?;
        Ok(Self { label, pipeline, bindings })
    }

    /// Submits one dispatch, and does not wait for it.
    pub fn dispatch(&self, gpu: &Gpu, resources: &[&Resources], [x, y, z]: [u32; 3]) -> Result<(), GpuError> {
        let mut commands = gpu.commands(self.label);
        self.begin(gpu, &mut commands, resources, None)?.dispatch_workgroups(x, y, z);
        gpu.submit(commands);
        Ok(())
    }

    /// Begins a pass with this pipeline and its resources set.
    pub(super) fn begin<'a>(
        &self,
        gpu: &Gpu,
        commands: &'a mut wgpu::CommandEncoder,
        resources: &[&Resources],
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites<'_>>,
    ) -> Result<wgpu::ComputePass<'a>, GpuError> {
        let groups = self.bindings.bind(gpu, self.label, |at| self.pipeline.get_bind_group_layout(at), resources)?;
        let descriptor = wgpu::ComputePassDescriptor { label: Some(self.label), timestamp_writes };
        let mut pass = commands.begin_compute_pass(&descriptor);
        pass.set_pipeline(&self.pipeline);
        for (index, group) in (0..).zip(&groups) {
            pass.set_bind_group(index, group, &[]);
        }
        Ok(pass)
    }
}

/// The depth buffer's format. Depth is reversed: the greater is the nearer, and 0 is infinitely far.
pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// The fixed-function state of a render pipeline, which always tests and writes depth.
pub struct RasterState {
    pub vertex: &'static str,
    /// Without one, only depth is drawn.
    pub fragment: Option<&'static str>,
    pub buffers: &'static [wgpu::VertexBufferLayout<'static>],
    pub targets: &'static [wgpu::TextureFormat],
    pub cull_mode: Option<wgpu::Face>,
}

impl RasterState {
    pub fn entry_points(&self) -> Vec<&'static str> {
        std::iter::once(self.vertex).chain(self.fragment).collect()
    }
}

#[derive(Clone)]
pub struct RenderPipeline {
    label: &'static str,
    pipeline: wgpu::RenderPipeline,
    bindings: BindingTable,
}

impl RenderPipeline {
    pub fn new(gpu: &Gpu, label: &'static str, module: naga::Module, state: &RasterState) -> Result<Self, GpuError> {
        let bindings = BindingTable::of(&module, &state.entry_points())?;
        let buffers = Vec::from_iter(state.buffers.iter().cloned().map(Some));
        let targets = Vec::from_iter(state.targets.iter().map(|&format| Some(format.into())));
        let pipeline = build(gpu, label, module, |module| {
            gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(label),
                layout: None,
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some(state.vertex),
                    compilation_options: Default::default(),
                    buffers: &buffers,
                },
                fragment: state.fragment.map(|entry_point| wgpu::FragmentState {
                    module,
                    entry_point: Some(entry_point),
                    compilation_options: Default::default(),
                    targets: &targets,
                }),
                primitive: wgpu::PrimitiveState { cull_mode: state.cull_mode, ..Default::default() },
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: DEPTH_FORMAT,
                    depth_write_enabled: Some(true),
                    depth_compare: Some(wgpu::CompareFunction::Greater),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: Default::default(),
                multiview_mask: None,
                cache: None,
            })
        })?;
        Ok(Self { label, pipeline, bindings })
    }

    /// Sets this pipeline and its resources on a pass.
    pub fn set(&self, gpu: &Gpu, pass: &mut wgpu::RenderPass<'_>, resources: &[&Resources]) -> Result<(), GpuError> {
        let groups = self.bindings.bind(gpu, self.label, |at| self.pipeline.get_bind_group_layout(at), resources)?;
        pass.set_pipeline(&self.pipeline);
        for (index, group) in (0..).zip(&groups) {
            pass.set_bind_group(index, group, &[]);
        }
        Ok(())
    }
}

/// Compiles a module and makes a pipeline of it, with the driver's refusal as an error.
fn build<P>(
    gpu: &Gpu,
    label: &str,
    module: naga::Module,
    create: impl FnOnce(&wgpu::ShaderModule) -> P,
) -> Result<P, GpuError> {
    let filters = [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal];
    let scopes = filters.map(|filter| gpu.device.push_error_scope(filter));
    let source = wgpu::ShaderSource::Naga(Cow::Owned(module));
    let pipeline =
        create(&gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source }));
    let errors = Vec::from_iter(scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())));
    errors.first().map_or(Ok(pipeline), |error| Err(GpuError::of_device(error)))
}

#[cfg(test)]
mod tests {
    use wgpu::BufferUsages;

    use super::*;

    #[test]
    fn resources_are_found_by_name_and_a_missing_one_is_named() {
        let module = naga::front::wgsl::parse_str(
            "@group(0) @binding(7) var<storage, read_write> output: u32;
            @group(0) @binding(2) var<uniform> input: u32;
            @group(0) @binding(3) var<uniform> unused: u32;
            @compute @workgroup_size(1) fn main() { output = input + 1; }",
        );
        let gpu = crate::test_support::gpu();
        let pipeline = ComputePipeline::new(&gpu, "test", module.unwrap()).unwrap();
        let input = gpu.buffer_of("input", &[41u32], BufferUsages::UNIFORM);
        let output = gpu.buffer("output", 4, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let resources = Resources::default().with("output", &output);
        assert!(
            matches!(pipeline.dispatch(&gpu, &[&resources], [1; 3]), Err(GpuError::Unbound(name)) if name == "input")
        );
        pipeline.dispatch(&gpu, &[&resources.with("input", &input)], [1; 3]).unwrap();
        assert_eq!(gpu.read::<u32>(&output).unwrap(), [42]);
    }
}
