//! Binds a shader's resources by their WGSL names, which naga's reflection finds.
//!
//! Pipelines use wgpu's automatic layouts, so neither a binding's number nor its type is written in Rust. Only the
//! resources that an entry point really uses are bound, so one list of resources can serve several shaders.

use naga::valid::{Capabilities, ValidationFlags, Validator};
use wgpu::BindingResource;

use super::{Gpu, GpuError};

/// Resources by the names that shaders declare them under. Of two with one name, the later is used.
#[derive(Clone, Default)]
pub struct Resources<'a>(Vec<(&'static str, BindingResource<'a>)>);

impl<'a> Resources<'a> {
    pub fn texture(self, name: &'static str, view: &'a wgpu::TextureView) -> Self {
        self.with(name, BindingResource::TextureView(view))
    }

    pub fn optional_texture(self, name: &'static str, view: Option<&'a wgpu::TextureView>) -> Self {
        view.into_iter().fold(self, |resources, view| resources.texture(name, view))
    }

    pub fn buffer(self, name: &'static str, buffer: &'a wgpu::Buffer) -> Self {
        self.with(name, buffer.as_entire_binding())
    }

    pub fn sampler(self, name: &'static str, sampler: &'a wgpu::Sampler) -> Self {
        self.with(name, BindingResource::Sampler(sampler))
    }

    fn with(mut self, name: &'static str, resource: BindingResource<'a>) -> Self {
        self.0.push((name, resource));
        self
    }

    fn get(&self, name: &str) -> Option<&BindingResource<'a>> {
        self.0.iter().rfind(|(own, _)| *own == name).map(|(_, resource)| resource)
    }
}

/// The name, group and number of each resource that a pipeline uses.
#[derive(Clone)]
pub struct BindingTable(Vec<(String, naga::ResourceBinding)>);

impl BindingTable {
    pub fn of(module: &naga::Module, entry_points: &[&str]) -> Result<Self, GpuError> {
        // With no flags the validator only analyses, which tells the globals that each entry point reaches.
        let analysis = Validator::new(ValidationFlags::empty(), Capabilities::all()).validate(module);
        let analysis = analysis.map_err(|error| GpuError::Device(error.to_string()))?;
        let is_used = |global: naga::Handle<naga::GlobalVariable>| {
            let mut all = module.entry_points.iter().enumerate();
            all.any(|(index, entry)| {
                entry_points.contains(&&*entry.name) && !analysis.get_entry_point(index)[global].is_empty()
            })
        };
        let used = module.global_variables.iter().filter(|(handle, _)| is_used(*handle));
        Ok(Self(used.filter_map(|(_, global)| global.name.clone().zip(global.binding)).collect()))
    }

    /// One bind group for each of the pipeline's groups, in order.
    pub fn bind(
        &self,
        gpu: &Gpu,
        layout_of_group: impl Fn(u32) -> wgpu::BindGroupLayout,
        resources: &Resources<'_>,
    ) -> Result<Vec<wgpu::BindGroup>, GpuError> {
        let bind_group = |group: u32| {
            let mut entries = Vec::new();
            for (name, at) in self.0.iter().filter(|(_, at)| at.group == group) {
                let resource = resources.get(name).ok_or_else(|| GpuError::Unbound(name.clone()))?.clone();
                entries.push(wgpu::BindGroupEntry { binding: at.binding, resource });
            }
            let layout = &layout_of_group(group);
            Ok(gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries }))
        };
        let group_count = self.0.iter().map(|(_, at)| at.group + 1).max().unwrap_or(0);
        (0..group_count).map(bind_group).collect()
    }
}
