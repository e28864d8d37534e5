//! A wgpu device, with helpers that make buffers and textures and read them back.
//!
//! It keeps to wgpu's default limits, so that what runs on one adapter runs on all. Every readback blocks until the
//! queue is idle, and reports the first error since the last.

use std::sync::{Arc, Mutex, PoisonError, mpsc};

use bytemuck::Pod;
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, TextureUsages};

use super::GpuError;

#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter: wgpu::AdapterInfo,
    pub bilinear: wgpu::Sampler,
    /// The first error since the last read. By default wgpu would panic.
    failure: Arc<Mutex<Option<String>>>,
}

impl Gpu {
    /// A device with wgpu's default limits, on the chosen adapter or else the fastest.
    pub fn new() -> Result<Self, GpuError> {
        let adapter = super::adapter::adapter()?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))
            .map_err(|error| GpuError::NoDevice(error.to_string()))?;
        let failure = Arc::new(Mutex::new(None));
        let noted = failure.clone();
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            noted.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error.to_string());
        }));
        let linear = wgpu::FilterMode::Linear;
        let bilinear = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            ..Default::default()
        });
        Ok(Self { device, queue, adapter: adapter.get_info(), bilinear, failure })
    }

    pub fn buffer(&self, bytes: usize, usage: BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: bytes as u64,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn buffer_of<T: Pod>(&self, items: &[T], usage: BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(items),
            usage,
        })
    }

    pub fn texture(&self, size: [u32; 2], format: wgpu::TextureFormat, usage: TextureUsages) -> wgpu::TextureView {
        self.layered(size, 1, format, usage).create_view(&Default::default())
    }

    fn layered(
        &self,
        [width, height]: [u32; 2],
        layers: u32,
        format: wgpu::TextureFormat,
        usage: TextureUsages,
    ) -> wgpu::Texture {
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: usage | TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        self.device.create_texture(&descriptor)
    }

    pub fn layers_of<T: Pod>(
        &self,
        size: [u32; 2],
        format: wgpu::TextureFormat,
        layers: &[Vec<T>],
    ) -> wgpu::TextureView {
        let texture = self.layered(size, layers.len() as u32, format, TextureUsages::COPY_DST);
        for (z, texels) in (0..).zip(layers) {
            let origin = wgpu::Origin3d { x: 0, y: 0, z };
            self.write_to(wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() }, size[0], texels);
        }
        let dimension = Some(wgpu::TextureViewDimension::D2Array);
        texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() })
    }

    /// Each item is one texel.
    pub fn texture_of<T: Pod>(&self, size: [u32; 2], format: wgpu::TextureFormat, texels: &[T]) -> wgpu::TextureView {
        let view = self.texture(size, format, TextureUsages::COPY_DST);
        self.write_texels(&view, [0, 0], size[0], texels);
        view
    }

    pub fn write_texels<T: Pod>(&self, view: &wgpu::TextureView, [x, y]: [u32; 2], width: u32, texels: &[T]) {
        let target =
            wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z: 0 }, ..view.texture().as_image_copy() };
        self.write_to(target, width, texels);
    }

    pub fn write_to<T: Pod>(&self, target: wgpu::TexelCopyTextureInfo<'_>, width: u32, texels: &[T]) {
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(width * size_of::<T>() as u32), ..Default::default() };
        let size = wgpu::Extent3d { width, height: texels.len() as u32 / width, depth_or_array_layers: 1 };
        self.queue.write_texture(target, bytemuck::cast_slice(texels), layout, size);
    }

    /// Each item is one texel.
    pub fn read_texture<T: Pod>(&self, view: &wgpu::TextureView) -> Result<Vec<T>, GpuError> {
        let texture = view.texture();
        let width = view.texture().width() as usize;
        let row = (width * size_of::<T>()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let buffer = self.buffer(row * texture.height() as usize, BufferUsages::COPY_DST | BufferUsages::COPY_SRC);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row as u32), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            texture.size(),
        );
        self.queue.submit([encoder.finish()]);
        Ok(self.read::<T>(&buffer)?.chunks(row / size_of::<T>()).flat_map(|row| &row[..width]).copied().collect())
    }

    /// Waits for all the work submitted so far, and gives the first error in it.
    pub fn wait(&self) -> Result<(), GpuError> {
        let waited = self.device.poll(wgpu::PollType::wait_indefinitely());
        let failure = self.failure.lock().unwrap_or_else(PoisonError::into_inner).take();
        failure.or(waited.err().map(|error| error.to_string())).map_or(Ok(()), |message| Err(GpuError::Device(message)))
    }

    /// The buffer's contents, after all the work submitted so far.
    pub fn read<T: Pod>(&self, buffer: &wgpu::Buffer) -> Result<Vec<T>, GpuError> {
        self.with_mapped(buffer, bytemuck::pod_collect_to_vec)
    }

    /// Shows `look` the buffer's contents without copying them. The bytes are aligned for any number.
    pub fn with_mapped<R>(&self, buffer: &wgpu::Buffer, look: impl FnOnce(&[u8]) -> R) -> Result<R, GpuError> {
        let staging = self.buffer(buffer.size() as usize, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(buffer, 0, &staging, 0, None);
        self.queue.submit([encoder.finish()]);
        let (mapped, receiver) = mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, .., move |result| _ = mapped.send(result));
        self.wait()?;
        let failed = |error: &dyn std::error::Error| GpuError::Device(error.to_string());
        receiver.recv().map_err(|error| failed(&error))?.map_err(|error| failed(&error))?;
        let bytes = staging.get_mapped_range(..).map_err(|error| failed(&error))?;
        Ok(look(&bytes))
    }
}
