//! A compute shader that calls no wire, and so is built once.

use super::{Binding, Gpu};

pub struct Routine {
    pipeline: wgpu::ComputePipeline,
    /// Of its bindings, which are in group 1 as a kernel's own are.
    numbers: Vec<u32>,
}

impl Routine {
    pub fn new(gpu: &Gpu, source: &str, entry: &str, bindings: &[(u32, Binding)]) -> Self {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let groups =
            [&[], bindings].map(|group| gpu.numbered_layout(wgpu::ShaderStages::COMPUTE, group.iter().copied()));
        let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: Some(&gpu.pipeline_layout(&groups.each_ref())),
            module: &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
            entry_point: Some(entry),
            compilation_options: Default::default(),
            cache: None,
        });
        Self { pipeline, numbers: bindings.iter().map(|(number, _)| *number).collect() }
    }

    /// The resources are in the order of its bindings.
    pub fn run(&self, gpu: &Gpu, resources: &[wgpu::BindingResource<'_>], [across, down]: [u32; 2]) {
        let entry = |(&binding, resource)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = self.numbers.iter().zip(resources.iter().cloned()).map(entry).collect();
        let layout = &self.pipeline.get_bind_group_layout(1);
        let own = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries });
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &gpu.bind(&self.pipeline.get_bind_group_layout(0), &[]), &[]);
        pass.set_bind_group(1, &own, &[]);
        pass.dispatch_workgroups(across, down, 1);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
    }
}
