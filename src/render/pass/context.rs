//! All that one thread draws with: its evaluator, its encoder and pools, and the renderer's own pipelines.

use std::collections::HashMap;
use std::time::Duration;

use wgpu::{TextureFormat, TextureUsages};

use super::shader::{RasterShader, link};
use super::streamer::Streamer;
use crate::cache::{ContentKey, SharedCache};
use crate::eval::{DispatchSlicer, EvalError, Evaluator, Kernel, LateTiles};
use crate::gpu::{ComputePipeline, Encoder, Gpu, GpuError, RenderPipeline, Submission, TextureDescriptor, WorkCounts};
use crate::task::Task;

const MAX_SLICERS: usize = 256;

/// The streaming thread, and its handle to the device, which counts its work.
struct Streaming {
    streamer: Streamer<RenderContext>,
    gpu: Gpu,
}

pub struct RenderContext {
    pub evaluator: Evaluator,
    pub encoder: Encoder,
    /// The frame's.
    pub task: Task,
    /// How many pipelines have been built that call no wire.
    pub pipelines_built: usize,
    /// The frame's sliced passes, with the time that the CPU waited for each.
    pub sliced_passes: Vec<(&'static str, Duration)>,
    is_real_time: bool,
    /// It is started by the first real-time frame.
    streaming: Option<Streaming>,
    pub(super) late_tiles: LateTiles,
    pub(super) slicers: HashMap<ContentKey, DispatchSlicer>,
    compute_pipelines: SharedCache<ComputePipeline>,
    render_pipelines: SharedCache<RenderPipeline>,
    placeholders: HashMap<(TextureFormat, bool), wgpu::TextureView>,
}

impl RenderContext {
    pub fn new(evaluator: Evaluator) -> Self {
        Self {
            encoder: Encoder::new(&evaluator.gpu),
            evaluator,
            task: Task::default(),
            pipelines_built: 0,
            sliced_passes: Vec::new(),
            is_real_time: false,
            streaming: None,
            late_tiles: LateTiles::default(),
            slicers: HashMap::new(),
            compute_pipelines: SharedCache::new(usize::MAX),
            render_pipelines: SharedCache::new(usize::MAX),
            placeholders: HashMap::new(),
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.evaluator.gpu
    }

    pub fn is_real_time(&self) -> bool {
        self.is_real_time
    }

    /// Begins a frame that waits for whatever it lacks. The streaming thread is stopped, so nothing changes under it.
    pub fn begin_exact_frame(&mut self, task: &Task) {
        self.streaming.iter().for_each(|streaming| streaming.streamer.cancel());
        self.begin_frame(false, task);
    }

    /// Begins a frame that waits for nothing.
    pub fn begin_real_time_frame(&mut self, task: &Task) -> Result<(), EvalError> {
        self.begin_frame(true, task);
        self.gpu().poll()?;
        if let Some(failure) = self.streaming.as_ref().and_then(|streaming| streaming.streamer.take_failure()) {
            return Err(failure.into());
        }
        let Some(missed) = self.late_tiles.begin_frame(&mut self.evaluator) else { return Ok(()) };
        self.load("raster tiles", |context| missed.make(&mut context.evaluator, &context.task))
    }

    fn begin_frame(&mut self, is_real_time: bool, task: &Task) {
        self.encoder.begin_frame();
        self.is_real_time = is_real_time;
        self.task = task.clone();
        self.sliced_passes.clear();
        if self.slicers.len() > MAX_SLICERS {
            self.slicers.clear();
        }
    }

    /// Submits the rest of the frame.
    pub fn end_frame(&mut self) -> Submission {
        if self.is_real_time {
            self.late_tiles.end_frame(&mut self.encoder);
        }
        self.encoder.submit()
    }

    /// Runs a job that may block: at once in an exact frame, and otherwise on the streaming thread, in place of any job
    /// of its kind that still waits there.
    pub fn load(
        &mut self,
        kind: &'static str,
        job: impl FnOnce(&mut Self) -> Result<(), EvalError> + Send + 'static,
    ) -> Result<(), EvalError> {
        if !self.is_real_time {
            return job(self);
        }
        let streaming = self.streaming.get_or_insert_with(|| {
            let context =
                Self { compute_pipelines: self.compute_pipelines.clone(), ..Self::new(self.evaluator.fork()) };
            Streaming { gpu: context.gpu().clone(), streamer: Streamer::new(context) }
        });
        let in_own_frame = |context: &mut Self, task: &Task| {
            context.begin_exact_frame(task);
            job(context)
        };
        streaming.streamer.request(kind, Box::new(in_own_frame));
        Ok(())
    }

    /// Waits for no longer than this for the streaming thread to have nothing to do, and tells whether it has.
    pub fn wait_for_streaming(&self, longest: Duration) -> bool {
        self.streaming.as_ref().is_none_or(|streaming| streaming.streamer.wait_until_idle(longest))
    }

    /// The streaming thread's work so far.
    pub fn streaming_counts(&self) -> WorkCounts {
        self.streaming.as_ref().map(|streaming| streaming.gpu.counts()).unwrap_or_default()
    }

    pub(super) fn compute_pipeline(
        &mut self,
        kernel: &'static Kernel,
        disabled: &[&str],
    ) -> Result<ComputePipeline, GpuError> {
        let disabled = Vec::from_iter(disabled.iter().copied().filter(|name| kernel.code.declares(name)));
        let key = ContentKey::of((std::ptr::from_ref(kernel), &disabled));
        if let Some(pipeline) = self.compute_pipelines.get(key) {
            return Ok(pipeline);
        }
        self.pipelines_built += 1;
        let pipeline = ComputePipeline::new(self.gpu(), kernel.label, link(&kernel.code, &["main"], &disabled))?;
        Ok(self.compute_pipelines.insert(key, pipeline, 1))
    }

    pub(super) fn render_pipeline(&mut self, shader: &'static RasterShader) -> Result<RenderPipeline, GpuError> {
        let key = ContentKey::of(std::ptr::from_ref(shader));
        if let Some(pipeline) = self.render_pipelines.get(key) {
            return Ok(pipeline);
        }
        self.pipelines_built += 1;
        let module = link(&shader.code, &shader.state.entry_points(), &[]);
        Ok(self.render_pipelines.insert(key, RenderPipeline::new(self.gpu(), shader.label, module, &shader.state)?, 1))
    }

    /// A single texel of zeros, to bind in place of a texture that the scene has no use for.
    pub fn placeholder(&mut self, format: TextureFormat, is_array: bool) -> wgpu::TextureView {
        let descriptor = TextureDescriptor::new("placeholder", [1; 2], format, TextureUsages::empty());
        let descriptor = TextureDescriptor { layers: is_array.then_some(1), ..descriptor };
        self.placeholders.entry((format, is_array)).or_insert_with(|| self.evaluator.gpu.texture(descriptor)).clone()
    }
}
