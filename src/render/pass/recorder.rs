//! Records the passes of a frame, and carries each one's results to the later ones by name.
//!
//! A pass reads whatever has been published under the names that its shader declares. A texture that it writes is bound
//! as `NAME_out`, and is then published as `NAME`, so a pass can read and replace the same name.

use std::time::Instant;

use bytemuck::Pod;
use glam::UVec2;
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::context::RenderContext;
use super::shader::{PassShader, RasterShader};
use crate::cache::ContentKey;
use crate::eval::{DispatchSlicer, EvalError, Field, Kernel};
use crate::gpu::{Attachments, Resource, Resources, Target, TextureDescriptor, Workgroups};
use crate::render::view::FrameUniforms;

/// The side of every pass's workgroup, in pixels.
pub const WORKGROUP: u32 = 8;
/// A pass's first slice is small, since there is no telling what a graph costs.
const FIRST_SLICE_PIXELS: u32 = 8192;

/// A texture that a pass writes.
#[derive(Clone, Copy)]
pub struct Output {
    pub name: &'static str,
    /// `NAME_out`.
    pub binding: &'static str,
    pub format: TextureFormat,
}

/// An [`Output`] from its name and its format.
macro_rules! output {
    ($name:literal, $format:ident) => {
        $crate::render::pass::Output {
            name: $name,
            binding: concat!($name, "_out"),
            format: wgpu::TextureFormat::$format,
        }
    };
}
pub(in crate::render) use output;

pub struct PassRecorder<'a> {
    pub context: &'a mut RenderContext,
    pub uniforms: FrameUniforms,
    resources: Resources,
    targets: Vec<(&'static str, Target)>,
    disabled: Vec<&'static str>,
}

impl<'a> PassRecorder<'a> {
    pub fn new(context: &'a mut RenderContext, uniforms: FrameUniforms) -> Self {
        let resources = Resources::default().with("bilinear", &context.gpu().bilinear);
        Self { context, uniforms, resources, targets: Vec::new(), disabled: Vec::new() }
    }

    /// Gives the later passes a resource.
    pub fn publish(&mut self, name: &'static str, resource: impl Into<Resource>) {
        self.resources.set(name, resource);
    }

    pub fn publish_uniform<T: Pod>(&mut self, name: &'static str, value: &T) {
        let uniform = self.context.encoder.uniform(value);
        self.publish(name, uniform);
    }

    /// Gives the later passes a single texel of zeros, in place of a texture that is not drawn.
    pub fn publish_zeros(&mut self, output: Output) {
        let zeros = self.context.placeholder(output.format, false);
        self.publish(output.name, &zeros);
    }

    /// Sets a WGSL constant such as `HAS_CLOUDS` to `false` in the later compute passes, so that they leave its code
    /// out. A software driver would pay for that code even behind a branch. Passes that call the graph keep it, since
    /// they are slow to compile, so the feature's stand-ins must be published as well.
    pub fn disable(&mut self, feature: &'static str) {
        self.disabled.push(feature);
    }

    pub fn publish_target(&mut self, name: &'static str, target: Target) {
        self.publish(name, &*target);
        self.targets.push((name, target));
    }

    /// A texture from the pool, which compute passes can write.
    pub fn new_target(&mut self, output: Output, size: UVec2) -> Target {
        let usage = TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC;
        self.context.encoder.target(TextureDescriptor::new(output.name, size.into(), output.format, usage))
    }

    /// The target that was last published under this name. It panics if none was.
    pub fn target(&self, name: &str) -> Target {
        let found = self.targets.iter().rfind(|(own, _)| *own == name);
        found.unwrap_or_else(|| panic!("no pass has written `{name}`")).1.clone()
    }

    /// Begins a compute pass with a thread for each pixel of the frame.
    pub fn compute<'p>(&'p mut self, shader: &'static PassShader) -> ComputePass<'p, 'a> {
        let kernel = shader.planet.as_ref().filter(|_| self.uniforms.radius > 0.0).unwrap_or(&shader.flat);
        ComputePass {
            kernel,
            field: None,
            is_slow: false,
            uniforms: FrameUniforms { grid: self.uniforms.size, ..self.uniforms },
            indirect: None,
            outputs: Vec::new(),
            own: Resources::default(),
            recorder: self,
        }
    }

    /// Records a render pass. `draw` is called after each of the shaders has been set, with its index.
    pub fn rasterize(
        &mut self,
        label: &'static str,
        shaders: &[&'static RasterShader],
        attachments: &Attachments<'_>,
        mut draw: impl FnMut(&mut wgpu::RenderPass<'_>, usize),
    ) -> Result<(), EvalError> {
        let pipelines = shaders.iter().map(|shader| self.context.render_pipeline(shader));
        let pipelines = pipelines.collect::<Result<Vec<_>, _>>()?;
        let frame = frame_resources(self.context.encoder.uniform(&self.uniforms));
        let mut pass = self.context.encoder.render_pass(label, attachments);
        for (index, pipeline) in pipelines.iter().enumerate() {
            pipeline.set(&self.context.evaluator.gpu, &mut pass, &[&self.resources, &frame])?;
            draw(&mut pass, index);
        }
        Ok(())
    }
}

/// A planet's shaders keep `frame` for a copy that they rotate at each pixel.
fn frame_resources(uniforms: Resource) -> Resources {
    Resources::default().with("frame", uniforms.clone()).with("planet_frame", uniforms)
}

#[must_use = "a pass does nothing until it is run"]
pub struct ComputePass<'p, 'a> {
    recorder: &'p mut PassRecorder<'a>,
    kernel: &'static Kernel,
    field: Option<&'p Field>,
    is_slow: bool,
    uniforms: FrameUniforms,
    indirect: Option<&'p wgpu::Buffer>,
    outputs: Vec<Output>,
    own: Resources,
}

impl<'p> ComputePass<'p, '_> {
    /// The wire that the shader calls as `field`. Such a pass may be run several times, and may be slow.
    pub fn calling(self, field: &'p Field) -> Self {
        Self { field: Some(field), is_slow: true, ..self }
    }

    /// It may take long, and so an exact frame runs it in slices.
    pub fn slow(self) -> Self {
        Self { is_slow: true, ..self }
    }

    /// The size of its threads' grid and of its outputs, in place of the frame's.
    pub fn sized(self, grid: UVec2) -> Self {
        Self { uniforms: FrameUniforms { grid, ..self.uniforms }, ..self }
    }

    /// It leaves this many rows at the top alone.
    pub fn skipping_rows(self, first_row: u32) -> Self {
        Self { uniforms: FrameUniforms { first_row, ..self.uniforms }, ..self }
    }

    /// In a real-time frame, an earlier pass has left the counts of its workgroups in this buffer, if there is one.
    pub fn indirect(self, indirect: Option<&'p wgpu::Buffer>) -> Self {
        Self { indirect, ..self }
    }

    /// It fills a new texture, which is then published.
    pub fn writes(mut self, output: Output) -> Self {
        self.outputs.push(output);
        self
    }

    /// A resource for this pass alone.
    pub fn with(self, name: &'static str, resource: impl Into<Resource>) -> Self {
        Self { own: self.own.with(name, resource), ..self }
    }

    pub fn with_uniform<T: Pod>(self, name: &'static str, value: &T) -> Self {
        let uniform = self.recorder.context.encoder.uniform(value);
        self.with(name, uniform)
    }

    pub fn run(mut self) -> Result<(), EvalError> {
        let targets = Vec::from_iter(self.outputs.iter().map(|&it| self.recorder.new_target(it, self.uniforms.grid)));
        for (output, target) in self.outputs.iter().zip(&targets) {
            self.own.set(output.binding, &**target);
        }
        match self.is_slow && !self.recorder.context.is_real_time() {
            true => self.run_in_slices()?,
            false => self.record()?,
        }
        for (output, target) in self.outputs.iter().zip(targets) {
            self.recorder.publish_target(output.name, target);
        }
        Ok(())
    }

    fn workgroups(&self) -> UVec2 {
        let FrameUniforms { grid, first_row, .. } = self.uniforms;
        grid.with_y(grid.y - first_row).map(|pixels| pixels.div_ceil(WORKGROUP))
    }

    fn record(&mut self) -> Result<(), EvalError> {
        let direct = Workgroups::Direct(self.workgroups().extend(1).into());
        let workgroups = self.indirect.map_or(direct, Workgroups::Indirect);
        let context = &mut *self.recorder.context;
        let resources =
            [&self.recorder.resources, &self.own, &frame_resources(context.encoder.uniform(&self.uniforms))];
        let Some(field) = self.field else {
            let pipeline = context.compute_pipeline(self.kernel, &self.recorder.disabled)?;
            return Ok(context.encoder.dispatch(&pipeline, &resources, workgroups)?);
        };
        let RenderContext { late_tiles, evaluator, encoder, .. } = context;
        late_tiles.record(evaluator, encoder, (field, self.kernel), &resources, workgroups)
    }

    /// Each slice holds the GPU only briefly, and is run until it misses no tile.
    fn run_in_slices(&mut self) -> Result<(), EvalError> {
        let workgroups = self.workgroups();
        let context = &mut *self.recorder.context;
        let gpu = context.gpu().clone();
        let pipeline =
            self.field.is_none().then(|| context.compute_pipeline(self.kernel, &self.recorder.disabled)).transpose()?;
        context.encoder.submit();
        let began = Instant::now();

        let cost = (self.field.map(Field::cost), self.recorder.uniforms.is_draft, workgroups.x);
        let first_bands = FIRST_SLICE_PIXELS.div_ceil(self.uniforms.grid.x * WORKGROUP) as usize;
        let slicer = context
            .slicers
            .entry(ContentKey::of((std::ptr::from_ref(self.kernel), cost)))
            .or_insert_with(|| DispatchSlicer::new(&gpu, first_bands, usize::MAX));
        let task = &context.task.quiet();
        slicer.run(workgroups.y as usize, "Drawing", task, |bands| {
            let first_row = self.uniforms.first_row + bands.start as u32 * WORKGROUP;
            let frame = gpu.buffer_of("frame", &[FrameUniforms { first_row, ..self.uniforms }], BufferUsages::UNIFORM);
            let resources = [&self.recorder.resources, &self.own, &frame_resources((&frame).into())];
            let workgroups = [workgroups.x, bands.len() as u32, 1];
            if let Some(field) = self.field {
                return context.evaluator.dispatch(field, self.kernel, &resources, workgroups, task);
            }
            pipeline.iter().try_for_each(|pipeline| pipeline.dispatch(&gpu, &resources, workgroups))?;
            Ok(gpu.wait()?)
        })?;
        context.sliced_passes.push((self.kernel.label, began.elapsed()));
        Ok(())
    }
}
