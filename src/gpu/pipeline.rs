//! A compute pipeline whose resources are bound by name.

use std::borrow::Cow;

use super::{BindingTable, Gpu, GpuError, Resources};

#[derive(Clone)]
pub struct ComputePipeline {
    pipeline: wgpu::ComputePipeline,
    bindings: BindingTable,
}

impl ComputePipeline {
    pub fn new(gpu: &Gpu, module: naga::Module, entry_point: &str) -> Result<Self, GpuError> {
        let bindings = BindingTable::of(&module, &[entry_point])?;
        let filters = [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal];
        let scopes = filters.map(|filter| gpu.device.push_error_scope(filter));
        let source = wgpu::ShaderSource::Naga(Cow::Owned(module));
        let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
            entry_point: Some(entry_point),
            compilation_options: Default::default(),
            cache: None,
        });
        let errors = Vec::from_iter(scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())));
        errors.first().map_or(Ok(Self { pipeline, bindings }), |error| Err(GpuError::Device(error.to_string())))
    }

    /// Submits one dispatch, and does not wait for it.
    pub fn dispatch(&self, gpu: &Gpu, resources: &Resources<'_>, [x, y, z]: [u32; 3]) -> Result<(), GpuError> {
        let groups = self.bindings.bind(gpu, |group| self.pipeline.get_bind_group_layout(group), resources)?;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.pipeline);
        for (index, group) in (0..).zip(&groups) {
            pass.set_bind_group(index, group, &[]);
        }
        pass.dispatch_workgroups(x, y, z);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
        Ok(())
    }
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
        let pipeline = ComputePipeline::new(&gpu, module.unwrap(), "main").unwrap();
        let input = gpu.buffer_of(&[41u32], BufferUsages::UNIFORM);
        let output = gpu.buffer(4, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let resources = Resources::default().buffer("output", &output);
        assert!(matches!(pipeline.dispatch(&gpu, &resources, [1; 3]), Err(GpuError::Unbound(name)) if name == "input"));
        pipeline.dispatch(&gpu, &resources.buffer("input", &input), [1; 3]).unwrap();
        assert_eq!(gpu.read::<u32>(&output).unwrap(), [42]);
    }
}
