//! Binds a shader's resources by their WGSL names, which naga's reflection finds.
//!
//! Pipelines use wgpu's automatic layouts, so neither a binding's number nor its type is written in Rust. Only the
//! resources that an entry point really uses are bound, so one list of resources can serve several shaders.

use std::num::NonZero;

use naga::valid::{Capabilities, ValidationFlags, Validator};
use wgpu::BindingResource;

use super::{Gpu, GpuError};

/// Mesa 22's software driver corrupts its own memory if a branch depends on a shader's fourth uniform buffer.
const MAX_UNIFORM_BUFFERS: usize = 3;

#[derive(Clone)]
pub enum Resource {
    Texture(wgpu::TextureView),
    /// Without a size, it runs to the buffer's end.
    Buffer {
        buffer: wgpu::Buffer,
        offset: u64,
        size: Option<NonZero<u64>>,
    },
    Sampler(wgpu::Sampler),
}

impl From<&wgpu::TextureView> for Resource {
    fn from(view: &wgpu::TextureView) -> Self {
        Self::Texture(view.clone())
    }
}

impl From<&wgpu::Buffer> for Resource {
    fn from(buffer: &wgpu::Buffer) -> Self {
        Self::Buffer { buffer: buffer.clone(), offset: 0, size: None }
    }
}

impl From<&wgpu::Sampler> for Resource {
    fn from(sampler: &wgpu::Sampler) -> Self {
        Self::Sampler(sampler.clone())
    }
}

impl Resource {
    fn binding(&self) -> BindingResource<'_> {
        match *self {
            Self::Texture(ref view) => BindingResource::TextureView(view),
            Self::Buffer { ref buffer, offset, size } => {
                BindingResource::Buffer(wgpu::BufferBinding { buffer, offset, size })
            }
            Self::Sampler(ref sampler) => BindingResource::Sampler(sampler),
        }
    }
}

/// Resources by the names that shaders declare them under. Of two with one name, the later is used.
#[derive(Clone, Default)]
pub struct Resources(Vec<(&'static str, Resource)>);

impl Resources {
    pub fn with(mut self, name: &'static str, resource: impl Into<Resource>) -> Self {
        self.set(name, resource);
        self
    }

    pub fn set(&mut self, name: &'static str, resource: impl Into<Resource>) {
        self.0.push((name, resource.into()));
    }

    fn get(&self, name: &str) -> Option<&Resource> {
        self.0.iter().rfind(|(own, _)| *own == name).map(|(_, resource)| resource)
    }
}

/// The name, group and number of each resource that a pipeline uses.
#[derive(Clone)]
pub(super) struct BindingTable(std::sync::Arc<[(String, naga::ResourceBinding)]>);

impl BindingTable {
    pub fn of(module: &naga::Module, entry_points: &[&str]) -> Result<Self, GpuError> {
        // With no flags the validator only analyses, which tells the globals that each entry point reaches.
        let analysis = Validator::new(ValidationFlags::empty(), Capabilities::all()).validate(module);
        let analysis = analysis.map_err(GpuError::of_device)?;
        let is_used = |global: naga::Handle<naga::GlobalVariable>| {
            let mut all = module.entry_points.iter().enumerate();
            all.any(|(index, entry)| {
                entry_points.contains(&&*entry.name) && !analysis.get_entry_point(index)[global].is_empty()
            })
        };
        let used = || module.global_variables.iter().filter(|(handle, _)| is_used(*handle));
        if used().filter(|(_, global)| global.space == naga::AddressSpace::Uniform).count() > MAX_UNIFORM_BUFFERS {
            return Err(GpuError::TooManyUniformBuffers(MAX_UNIFORM_BUFFERS));
        }
        Ok(Self(used().filter_map(|(_, global)| global.name.clone().zip(global.binding)).collect()))
    }

    /// One bind group for each of the pipeline's groups, in order. Later lists of resources come before earlier ones.
    pub fn bind(
        &self,
        gpu: &Gpu,
        label: &str,
        layout_of_group: impl Fn(u32) -> wgpu::BindGroupLayout,
        resources: &[&Resources],
    ) -> Result<Vec<wgpu::BindGroup>, GpuError> {
        let bind_group = |group: u32| {
            let mut entries = Vec::new();
            for (name, at) in self.0.iter().filter(|(_, at)| at.group == group) {
                let found = resources.iter().rev().find_map(|list| list.get(name));
                let resource = found.ok_or_else(|| GpuError::Unbound(name.clone()))?.binding();
                entries.push(wgpu::BindGroupEntry { binding: at.binding, resource });
            }
            let layout = &layout_of_group(group);
            let descriptor = wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries };
            Ok(gpu.device.create_bind_group(&descriptor))
        };
        let group_count = self.0.iter().map(|(_, at)| at.group + 1).max().unwrap_or(0);
        (0..group_count).map(bind_group).collect()
    }
}
