//! A wgpu device, with helpers that make labelled buffers and textures, submit work and read results back.
//!
//! It keeps to wgpu's default limits, so that what runs on one adapter runs on all. The device and its queue are
//! private to `gpu`, so every submit, blocking read and allocation is counted. The reads here block, and report the
//! first error since the last; `readback.rs` has those that do not.

use std::sync::{Arc, Mutex, PoisonError, mpsc};

use bytemuck::Pod;
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::GpuError;
use super::counters::{WorkCounters, WorkCounts};
use super::window_share::WindowShare;

/// All that tells one 2D texture from another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextureDescriptor {
    pub label: &'static str,
    pub size: [u32; 2],
    /// With a count, shaders see it as an array.
    pub layers: Option<u32>,
    pub mip_levels: u32,
    pub format: TextureFormat,
    /// Besides being read by shaders.
    pub usage: TextureUsages,
}

impl TextureDescriptor {
    pub fn new(label: &'static str, size: [u32; 2], format: TextureFormat, usage: TextureUsages) -> Self {
        Self { label, size, layers: None, mip_levels: 1, format, usage }
    }

    pub fn with_layers(self, count: usize) -> Self {
        Self { layers: Some(count as u32), ..self }
    }

    pub fn bytes(&self) -> u64 {
        let texels = (0..self.mip_levels).map(|level| self.size.map(|side| u64::from((side >> level).max(1))));
        let texels: u64 = texels.map(|[width, height]| width * height).sum();
        texels * u64::from(self.layers.unwrap_or(1) * self.format.block_copy_size(None).unwrap_or(4))
    }
}

#[derive(Clone)]
pub struct Gpu {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub adapter: wgpu::AdapterInfo,
    pub bilinear: wgpu::Sampler,
    /// Set if a window draws with this device too.
    pub window: Option<Arc<WindowShare>>,
    /// The first error since the last read. By default wgpu would panic.
    failure: Arc<Mutex<Option<String>>>,
    counters: Arc<WorkCounters>,
}

impl Gpu {
    /// A device of its own, on the chosen adapter or else the fastest.
    pub fn new() -> Result<Self, GpuError> {
        let adapter = super::adapter::adapter()?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Self::device_descriptor(&adapter)))
            .map_err(|error| GpuError::NoDevice(error.to_string()))?;
        Ok(Self::adopt(device, queue, None))
    }

    /// The device of a window that this thread draws. It must have been made from [`Self::device_descriptor`].
    pub fn of_window(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self::adopt(device, queue, Some(Arc::default()))
    }

    /// The default limits, and timestamps where the adapter offers them.
    pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
        let required_features = adapter.features() & wgpu::Features::TIMESTAMP_QUERY;
        wgpu::DeviceDescriptor { label: Some("orogen"), required_features, ..Default::default() }
    }

    fn adopt(device: wgpu::Device, queue: wgpu::Queue, window: Option<Arc<WindowShare>>) -> Self {
        let failure = Arc::new(Mutex::new(None));
        let noted = failure.clone();
        let window_thread = window.clone().map(|share| (std::thread::current().id(), share));
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| match &window_thread {
            Some((thread, share)) if *thread == std::thread::current().id() => {
                tracing::info!("the window will try again after this: {error}");
                share.note_failure();
            }
            _ => _ = noted.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error.to_string()),
        }));
        let linear = wgpu::FilterMode::Linear;
        let bilinear = device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("bilinear"),
            mag_filter: linear,
            min_filter: linear,
            ..Default::default()
        });
        Self { adapter: device.adapter_info(), device, queue, bilinear, window, failure, counters: Arc::default() }
    }

    /// The same device, with its work counted apart.
    pub fn counted_apart(&self) -> Self {
        Self { counters: Arc::default(), ..self.clone() }
    }

    pub fn counts(&self) -> WorkCounts {
        self.counters.totals()
    }

    /// Whether the driver runs on the CPU.
    pub fn is_software(&self) -> bool {
        self.adapter.device_type == wgpu::DeviceType::Cpu
    }

    #[cfg(test)]
    pub fn device_and_queue(&self) -> (wgpu::Device, wgpu::Queue) {
        (self.device.clone(), self.queue.clone())
    }

    pub fn sampler(&self, descriptor: &wgpu::SamplerDescriptor<'_>) -> wgpu::Sampler {
        self.device.create_sampler(descriptor)
    }

    pub fn buffer(&self, label: &'static str, bytes: usize, usage: BufferUsages) -> wgpu::Buffer {
        self.counters.count_allocation(bytes as u64);
        let descriptor =
            wgpu::BufferDescriptor { label: Some(label), size: bytes as u64, usage, mapped_at_creation: false };
        self.device.create_buffer(&descriptor)
    }

    pub fn buffer_of<T: Pod>(&self, label: &'static str, items: &[T], usage: BufferUsages) -> wgpu::Buffer {
        self.counters.count_allocation(size_of_val(items) as u64);
        let contents = bytemuck::cast_slice(items);
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: Some(label), contents, usage })
    }

    pub fn texture(&self, descriptor: TextureDescriptor) -> wgpu::TextureView {
        self.counters.count_allocation(descriptor.bytes());
        let TextureDescriptor { label, size: [width, height], layers, mip_levels, format, usage } = descriptor;
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: layers.unwrap_or(1) },
            mip_level_count: mip_levels,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: usage | TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        let dimension = layers.map(|_| wgpu::TextureViewDimension::D2Array);
        texture.create_view(&wgpu::TextureViewDescriptor { label: Some(label), dimension, ..Default::default() })
    }

    /// Each item is one texel.
    pub fn texture_of<T: Pod>(
        &self,
        label: &'static str,
        size: [u32; 2],
        format: TextureFormat,
        texels: &[T],
    ) -> wgpu::TextureView {
        let view = self.texture(TextureDescriptor::new(label, size, format, TextureUsages::COPY_DST));
        self.write_texels(&view, [0, 0], size[0], texels);
        view
    }

    pub fn layers_of<T: Pod>(
        &self,
        label: &'static str,
        size: [u32; 2],
        format: TextureFormat,
        layers: &[Vec<T>],
    ) -> wgpu::TextureView {
        let descriptor = TextureDescriptor::new(label, size, format, TextureUsages::COPY_DST);
        let view = self.texture(descriptor.with_layers(layers.len()));
        (0..).zip(layers).for_each(|(layer, texels)| self.write_layer(&view, layer, bytemuck::cast_slice(texels)));
        view
    }

    /// Fills one layer of an array.
    pub fn write_layer(&self, view: &wgpu::TextureView, layer: u32, bytes: &[u8]) {
        let texture = view.texture();
        let origin = wgpu::Origin3d { x: 0, y: 0, z: layer };
        let bytes_per_row = Some(bytes.len() as u32 / texture.height());
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        let size = wgpu::Extent3d { depth_or_array_layers: 1, ..texture.size() };
        self.queue.write_texture(wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() }, bytes, layout, size);
    }

    /// Like every write, it takes effect before the commands of the next submit.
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

    pub(super) fn commands(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    pub(super) fn submit(&self, commands: wgpu::CommandEncoder) {
        self.counters.count_submit();
        let commands = commands.finish();
        let _admitted = self.window.as_deref().map(WindowShare::admit);
        self.queue.submit([commands]);
    }

    /// Sends off the writes so far, whose copies would otherwise wait in memory.
    pub fn submit_writes(&self) {
        self.submit(self.commands("writes"));
    }

    /// Notes which work has finished, without waiting for any, and gives the first error since the last read.
    pub fn poll(&self) -> Result<(), GpuError> {
        self.first_error(wgpu::PollType::Poll)
    }

    /// Waits for all the work submitted so far, and gives the first error in it.
    pub fn wait(&self) -> Result<(), GpuError> {
        self.counters.count_blocking_read();
        self.first_error(wgpu::PollType::wait_indefinitely())
    }

    fn first_error(&self, poll: wgpu::PollType) -> Result<(), GpuError> {
        let polled = self.device.poll(poll);
        let failure = self.failure.lock().unwrap_or_else(PoisonError::into_inner).take();
        failure.or(polled.err().map(|error| error.to_string())).map_or(Ok(()), |message| Err(GpuError::Device(message)))
    }

    /// The buffer's contents, after all the work submitted so far.
    pub fn read<T: Pod>(&self, buffer: &wgpu::Buffer) -> Result<Vec<T>, GpuError> {
        self.with_mapped(buffer, bytemuck::pod_collect_to_vec)
    }

    /// Shows `look` the buffer's contents without copying them. The bytes are aligned for any number.
    pub fn with_mapped<R>(&self, buffer: &wgpu::Buffer, look: impl FnOnce(&[u8]) -> R) -> Result<R, GpuError> {
        let staging = self.buffer("blocking read", buffer.size() as usize, STAGING);
        let mut commands = self.commands("blocking read");
        commands.copy_buffer_to_buffer(buffer, 0, &staging, 0, None);
        self.submit_and_map(commands, &staging, look)
    }

    /// Each item is one texel.
    pub fn read_texture<T: Pod>(&self, view: &wgpu::TextureView) -> Result<Vec<T>, GpuError> {
        let rows = RowLayout::of(view);
        let staging = self.buffer("blocking read", rows.bytes(), STAGING);
        let mut commands = self.commands("blocking read");
        rows.copy(&mut commands, view, &staging);
        self.submit_and_map(commands, &staging, |bytes| rows.unpadded(bytes))
    }

    fn submit_and_map<R>(
        &self,
        commands: wgpu::CommandEncoder,
        staging: &wgpu::Buffer,
        look: impl FnOnce(&[u8]) -> R,
    ) -> Result<R, GpuError> {
        let (mapped, receiver) = mpsc::channel();
        commands.map_buffer_on_submit(staging, wgpu::MapMode::Read, .., move |result| _ = mapped.send(result));
        self.submit(commands);
        self.wait()?;
        receiver.recv().map_err(GpuError::of_device)?.map_err(GpuError::of_device)?;
        let bytes = staging.get_mapped_range(..).map_err(GpuError::of_device)?;
        Ok(look(&bytes))
    }
}

pub(super) const STAGING: BufferUsages = BufferUsages::MAP_READ.union(BufferUsages::COPY_DST);

/// How a texture's rows lie in a buffer, where each is padded.
#[derive(Clone, Copy)]
pub(super) struct RowLayout {
    length: usize,
    stride: usize,
    count: usize,
}

impl RowLayout {
    pub fn of(view: &wgpu::TextureView) -> Self {
        let texture = view.texture();
        let length = (texture.width() * texture.format().block_copy_size(None).unwrap_or(4)) as usize;
        let stride = length.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        Self { length, stride, count: texture.height() as usize }
    }

    pub fn single(length: usize) -> Self {
        Self { length, stride: length, count: 1 }
    }

    pub fn bytes(&self) -> usize {
        self.stride * self.count
    }

    pub fn copy(&self, commands: &mut wgpu::CommandEncoder, view: &wgpu::TextureView, buffer: &wgpu::Buffer) {
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(self.stride as u32), ..Default::default() };
        let texture = view.texture();
        let target = wgpu::TexelCopyBufferInfo { buffer, layout };
        commands.copy_texture_to_buffer(texture.as_image_copy(), target, texture.size());
    }

    pub fn unpadded<T: Pod>(&self, bytes: &[u8]) -> Vec<T> {
        let mut items = Vec::with_capacity(self.length * self.count / size_of::<T>());
        for row in bytes.chunks(self.stride).take(self.count) {
            items.extend_from_slice(bytemuck::cast_slice(&row[..self.length]));
        }
        items
    }
}
