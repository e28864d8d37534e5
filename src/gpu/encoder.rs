//! Records many passes for one submit, with pooled targets, one buffer of uniforms, timestamps and late reads.

use std::num::NonZero;
use std::sync::Arc;

use bytemuck::Pod;
use wgpu::BufferUsages;

use super::device::RowLayout;
use super::pool::{Pooled, ResourcePool, Target};
use super::readback::{Readback, ReadbackBelt};
use super::reflection::Resource;
use super::timer::{PassTimer, PendingTimes};
use super::{ComputePipeline, Gpu, GpuError, Resources, TextureDescriptor};

const UNIFORM_CHUNK_BYTES: usize = 64 << 10;
/// The default limit on the alignment of a uniform binding.
const UNIFORM_ALIGNMENT: usize = 256;

/// How many workgroups a compute pass runs.
#[derive(Clone, Copy)]
pub enum Workgroups<'a> {
    Direct([u32; 3]),
    /// An earlier pass has written the three counts here.
    Indirect(&'a wgpu::Buffer),
}

/// What a render pass draws into.
pub struct Attachments<'a> {
    pub colors: &'a [&'a wgpu::TextureView],
    pub depth: &'a wgpu::TextureView,
    /// Whether they are all cleared to zero first.
    pub clears: bool,
}

/// Work that the GPU may not have finished.
pub struct Submission {
    /// The queue holds a second reference until the work is done.
    token: Arc<()>,
    pub times: Option<PendingTimes>,
}

impl Submission {
    /// Whether it had finished when the device was last polled.
    pub fn is_finished(&self) -> bool {
        Arc::strong_count(&self.token) == 1 && self.times.as_ref().is_none_or(PendingTimes::is_ready)
    }
}

struct UniformChunk {
    buffer: Pooled<wgpu::Buffer>,
    bytes: Vec<u8>,
    /// How many of them have been written to the buffer.
    written: usize,
}

pub struct Encoder {
    gpu: Gpu,
    pool: ResourcePool,
    belt: ReadbackBelt,
    timer: Option<PassTimer>,
    commands: Option<wgpu::CommandEncoder>,
    uniforms: Vec<UniformChunk>,
    /// All that the frame has borrowed. An upload takes effect before the commands recorded so far, so nothing that
    /// they use may be lent again.
    textures: Vec<Target>,
    buffers: Vec<Pooled<wgpu::Buffer>>,
}

impl Encoder {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            pool: ResourcePool::new(gpu),
            belt: ReadbackBelt::default(),
            timer: PassTimer::new(gpu),
            commands: None,
            uniforms: Vec::new(),
            textures: Vec::new(),
            buffers: Vec::new(),
        }
    }

    /// Drops any commands that were not submitted, and returns what the last frame borrowed to the pool.
    pub fn begin_frame(&mut self) {
        self.commands = None;
        self.timer.iter_mut().for_each(PassTimer::reset);
        self.uniforms.clear();
        self.textures.clear();
        self.buffers.clear();
        self.pool.next_frame();
    }

    /// A texture with any contents. It is the caller's until the next frame, or for as long as the handle is kept.
    pub fn target(&mut self, descriptor: TextureDescriptor) -> Target {
        self.textures.push_mut(self.pool.texture(descriptor)).clone()
    }

    /// A buffer with any contents, for this frame.
    pub fn buffer(&mut self, label: &'static str, bytes: usize, usage: BufferUsages) -> wgpu::Buffer {
        wgpu::Buffer::clone(self.buffers.push_mut(self.pool.buffer(label, bytes, usage)))
    }

    /// A buffer of zeros, for this frame.
    pub fn zeroed_buffer(&mut self, label: &'static str, bytes: usize, usage: BufferUsages) -> wgpu::Buffer {
        let buffer = self.buffer(label, bytes, usage | BufferUsages::COPY_DST);
        self.commands().clear_buffer(&buffer, 0, None);
        buffer
    }

    /// A buffer for this frame that starts with these items. Its size is rounded up, so that it suits later frames.
    pub fn buffer_of<T: Pod>(&mut self, label: &'static str, items: &[T], usage: BufferUsages) -> wgpu::Buffer {
        let bytes = size_of_val(items).next_power_of_two().max(UNIFORM_CHUNK_BYTES);
        let buffer = self.buffer(label, bytes, usage | BufferUsages::COPY_DST);
        self.gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
        buffer
    }

    /// A uniform binding that holds this value for the rest of the frame.
    pub fn uniform<T: Pod>(&mut self, value: &T) -> Resource {
        let length = size_of::<T>().next_multiple_of(UNIFORM_ALIGNMENT);
        if self.uniforms.last().is_none_or(|chunk| chunk.bytes.len() + length > UNIFORM_CHUNK_BYTES) {
            let usage = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
            let buffer = self.pool.buffer("uniforms", UNIFORM_CHUNK_BYTES, usage);
            self.uniforms.push(UniformChunk { buffer, bytes: Vec::new(), written: 0 });
        }
        let UniformChunk { buffer, bytes, .. } = self.uniforms.last_mut().expect("one was just added");
        let offset = bytes.len();
        bytes.extend_from_slice(bytemuck::bytes_of(value));
        bytes.resize(offset + length, 0);
        Resource::Buffer { buffer: (**buffer).clone(), offset: offset as u64, size: NonZero::new(length as u64) }
    }

    pub fn dispatch(
        &mut self,
        pipeline: &ComputePipeline,
        resources: &[&Resources],
        workgroups: Workgroups<'_>,
    ) -> Result<(), GpuError> {
        let queries = self.timer.as_mut().and_then(|timer| timer.next(pipeline.label));
        let timestamps = queries.map(|(query_set, [begin, end])| wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: begin,
            end_of_pass_write_index: end,
        });
        let commands = self.commands.get_or_insert_with(|| self.gpu.commands("frame"));
        let mut pass = pipeline.begin(&self.gpu, commands, resources, timestamps)?;
        match workgroups {
            Workgroups::Direct([x, y, z]) => pass.dispatch_workgroups(x, y, z),
            Workgroups::Indirect(counts) => pass.dispatch_workgroups_indirect(counts, 0),
        }
        Ok(())
    }

    pub fn render_pass(&mut self, label: &'static str, attachments: &Attachments<'_>) -> wgpu::RenderPass<'_> {
        fn operations<V: Default>(clears: bool) -> wgpu::Operations<V> {
            let load = if clears { wgpu::LoadOp::Clear(V::default()) } else { wgpu::LoadOp::Load };
            wgpu::Operations { load, store: wgpu::StoreOp::Store }
        }
        let color = |&view| {
            let ops = operations(attachments.clears);
            Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })
        };
        let queries = self.timer.as_mut().and_then(|timer| timer.next(label));
        let commands = self.commands.get_or_insert_with(|| self.gpu.commands("frame"));
        commands.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &Vec::from_iter(attachments.colors.iter().map(color)),
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: attachments.depth,
                depth_ops: Some(operations(attachments.clears)),
                stencil_ops: None,
            }),
            timestamp_writes: queries.map(|(query_set, [begin, end])| wgpu::RenderPassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: begin,
                end_of_pass_write_index: end,
            }),
            ..Default::default()
        })
    }

    /// The buffer's contents at this point, which come some time after the submit.
    pub fn read_later(&mut self, buffer: &wgpu::Buffer) -> Readback {
        let commands = self.commands.get_or_insert_with(|| self.gpu.commands("frame"));
        let readback = self.belt.begin(&self.gpu, commands, RowLayout::single(buffer.size() as usize));
        commands.copy_buffer_to_buffer(buffer, 0, &readback.staging, 0, None);
        readback
    }

    pub fn read_texture_later(&mut self, view: &wgpu::TextureView) -> Readback {
        let rows = RowLayout::of(view);
        let commands = self.commands.get_or_insert_with(|| self.gpu.commands("frame"));
        let readback = self.belt.begin(&self.gpu, commands, rows);
        rows.copy(commands, view, &readback.staging);
        readback
    }

    /// Submits all that has been recorded, if anything has, and does not wait. Recording may go on afterwards.
    pub fn submit(&mut self) -> Submission {
        for chunk in self.uniforms.iter_mut().filter(|chunk| chunk.written < chunk.bytes.len()) {
            self.gpu.queue.write_buffer(&chunk.buffer, chunk.written as u64, &chunk.bytes[chunk.written..]);
            chunk.written = chunk.bytes.len();
        }
        let resolved = self.timer.as_mut().zip(self.commands.as_mut()).and_then(|(timer, it)| timer.resolve(it));
        let times = resolved.map(|(labels, buffer)| PendingTimes { labels, timestamps: self.read_later(&buffer) });
        let token = Arc::new(());
        if let Some(commands) = self.commands.take() {
            let held = token.clone();
            commands.on_submitted_work_done(move || drop(held));
            self.gpu.submit(commands);
        }
        Submission { token, times }
    }

    fn commands(&mut self) -> &mut wgpu::CommandEncoder {
        self.commands.get_or_insert_with(|| self.gpu.commands("frame"))
    }
}
