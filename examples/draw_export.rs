//! Draws an exported shader from above, with nothing but wgpu and the manifest:
//!
//! ```sh
//! orogen export valley.ron -o exported
//! cargo run --example draw_export -- exported map.png
//! ```

use std::error::Error;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use wgpu::util::DeviceExt;

const SIDE: u32 = 512;

#[derive(Deserialize)]
struct Manifest {
    shader: ShaderManifest,
}

#[derive(Deserialize)]
struct ShaderManifest {
    file: String,
    prefix: String,
    bindings: Vec<BindingEntry>,
}

#[derive(Deserialize)]
struct BindingEntry {
    binding: u32,
    #[serde(flatten)]
    kind: BindingKind,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum BindingKind {
    Uniform { size: usize, members: Vec<UniformMember> },
    Texture { file: String, format: String, dimension: String, size: [u32; 3], levels: Vec<MipLevel> },
    Sampler,
}

#[derive(Deserialize)]
struct UniformMember {
    r#type: String,
    offset: usize,
    value: Vec<f64>,
}

#[derive(Deserialize)]
struct MipLevel {
    offset: usize,
    length: usize,
}

enum GpuResource {
    Buffer(wgpu::Buffer),
    Texture(wgpu::TextureView),
    Sampler(wgpu::Sampler),
}

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [folder, picture] = &paths[..] else { return Err("give the exported folder, and a PNG to write".into()) };
    let Manifest { shader } = serde_json::from_slice(&std::fs::read(folder.join("manifest.json"))?)?;
    let own = include_str!("draw_export.wgsl").replace("PREFIX", &shader.prefix);
    let code = std::fs::read_to_string(folder.join(&shader.file))? + &own;

    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(code.into()),
    });

    let terrain = shader.bindings.iter().map(|it| Ok((it.binding, load(&device, &queue, folder, &it.kind)?)));
    let terrain = terrain.collect::<Result<Vec<_>, Box<dyn Error>>>()?;
    let buffer = |usage| {
        device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (4 * SIDE * SIDE).into(),
            usage,
            mapped_at_creation: false,
        })
    };
    let pixels = buffer(wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC);
    let readable = buffer(wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST);
    let groups = [bind(&device, &terrain), bind(&device, &[(0, GpuResource::Buffer(pixels.clone()))])];
    let layouts = groups.each_ref().map(|(layout, _)| Some(layout));
    let layout = device
        .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts: &layouts, ..Default::default() });
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: Some(&layout),
        module: &module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });

    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    for (index, (_, group)) in (0..).zip(&groups) {
        pass.set_bind_group(index, group, &[]);
    }
    pass.dispatch_workgroups(SIDE / 8, SIDE / 8, 1);
    drop(pass);
    encoder.copy_buffer_to_buffer(&pixels, 0, &readable, 0, None);
    queue.submit([encoder.finish()]);
    readable.map_async(wgpu::MapMode::Read, .., |_| {});
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(image::save_buffer(picture, &readable.get_mapped_range(..)?, SIDE, SIDE, image::ColorType::Rgba8)?)
}

/// Creates the buffer, texture or sampler that an entry of the manifest describes.
fn load(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    folder: &Path,
    kind: &BindingKind,
) -> Result<GpuResource, Box<dyn Error>> {
    Ok(match kind {
        BindingKind::Uniform { size, members } => {
            let mut contents = vec![0; *size];
            for UniformMember { r#type, offset, value } in members {
                let bytes = |number: &f64| {
                    if r#type == "i32" { (*number as i32).to_le_bytes() } else { (*number as f32).to_le_bytes() }
                };
                contents.splice(*offset..offset + 4 * value.len(), value.iter().flat_map(bytes));
            }
            let usage = wgpu::BufferUsages::UNIFORM;
            GpuResource::Buffer(device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents: &contents,
                usage,
            }))
        }
        BindingKind::Texture { file, format, dimension, size: [width, height, layers], levels } => {
            let descriptor = wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width: *width, height: *height, depth_or_array_layers: *layers },
                mip_level_count: levels.len() as u32,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format: match format.as_str() {
                    "r32float" => wgpu::TextureFormat::R32Float,
                    "rgba32float" => wgpu::TextureFormat::Rgba32Float,
                    "rgba8unorm" => wgpu::TextureFormat::Rgba8Unorm,
                    _ => wgpu::TextureFormat::Rgba8UnormSrgb,
                },
                usage: wgpu::TextureUsages::TEXTURE_BINDING,
                view_formats: &[],
            };
            let file = std::fs::read(folder.join(file))?;
            let texels = Vec::from_iter(levels.iter().map(|level| &file[level.offset..][..level.length])).concat();
            let texture =
                device.create_texture_with_data(queue, &descriptor, wgpu::util::TextureDataOrder::MipMajor, &texels);
            let dimension = (dimension == "2d-array").then_some(wgpu::TextureViewDimension::D2Array);
            GpuResource::Texture(texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() }))
        }
        BindingKind::Sampler => GpuResource::Sampler(device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v: wgpu::AddressMode::Repeat,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        })),
    })
}

fn bind(device: &wgpu::Device, resources: &[(u32, GpuResource)]) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
    let mut types = Vec::new();
    let mut entries = Vec::new();
    for &(binding, ref resource) in resources {
        let (ty, resource) = match resource {
            GpuResource::Buffer(buffer) => {
                let is_uniform = buffer.usage().contains(wgpu::BufferUsages::UNIFORM);
                let ty = if is_uniform {
                    wgpu::BufferBindingType::Uniform
                } else {
                    wgpu::BufferBindingType::Storage { read_only: false }
                };
                (
                    wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None },
                    buffer.as_entire_binding(),
                )
            }
            GpuResource::Texture(view) => {
                // The arrays are of bytes, which are filtered. The others are of floats, which are not.
                let filterable = view.texture().format().sample_type(None, None) == Some(Default::default());
                let view_dimension =
                    if filterable { wgpu::TextureViewDimension::D2Array } else { wgpu::TextureViewDimension::D2 };
                let sample_type = wgpu::TextureSampleType::Float { filterable };
                (
                    wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false },
                    wgpu::BindingResource::TextureView(view),
                )
            }
            GpuResource::Sampler(sampler) => (
                wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
                wgpu::BindingResource::Sampler(sampler),
            ),
        };
        types.push(wgpu::BindGroupLayoutEntry { binding, visibility: wgpu::ShaderStages::COMPUTE, ty, count: None });
        entries.push(wgpu::BindGroupEntry { binding, resource });
    }
    let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &types });
    let group =
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &layout, entries: &entries });
    (layout, group)
}
