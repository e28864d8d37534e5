//! One picture in the making: its targets, and the passes that add a sample to each of its pixels.

use std::sync::{Arc, LazyLock};

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec3};
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages};

use super::land::Land;
use super::mesh::{self, DEPTH_FORMAT, Mesh, PLACE_FORMAT};
use super::renderer::{Quality, Scene};
use super::view::View;
use crate::gpu::{Binding, EvalError, Evaluator, Field, Gpu, Kernel, Pace};
use crate::task::Task;
use crate::wgsl::Scope;

const SURFACE_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
const MEAN_FORMAT: TextureFormat = TextureFormat::Rgba32Float;
const WORKGROUP: u32 = 8;

const FRAME: (&str, &str) = ("frame.wgsl", include_str!("shaders/frame.wgsl"));
const BALL: (&str, &str) = ("ball.wgsl", include_str!("shaders/ball.wgsl"));
const PACKING: (&str, &str) = ("packing.wgsl", include_str!("shaders/packing.wgsl"));

static SURFACE: Kernel = Kernel {
    code: LazyLock::new(|| Scope::of(&[FRAME, PACKING, BALL, ("surface.wgsl", include_str!("shaders/surface.wgsl"))])),
    bindings: &[Binding::Uniform, Binding::FLOATS, Binding::WriteTexture(SURFACE_FORMAT)],
};

static LIGHT: Kernel = Kernel {
    code: LazyLock::new(|| {
        let film = ("film.wgsl", include_str!("shaders/film.wgsl"));
        Scope::of(&[FRAME, PACKING, BALL, film, ("light.wgsl", include_str!("shaders/light.wgsl"))])
    }),
    bindings: &[
        Binding::Uniform,
        Binding::FLOATS,
        Binding::WORDS,
        Binding::FILTERED,
        Binding::FILTERED,
        Binding::FILTERED,
        Binding::Sampler,
        Binding::FLOATS,
        Binding::WriteTexture(MEAN_FORMAT),
        Binding::ReadWrite,
    ],
};

/// Mirrors `Frame` in `shaders/frame.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Uniforms {
    eye: Vec3,
    pixel_angle: f32,
    forward: Vec3,
    near: f32,
    right: Vec3,
    footprint_angle: f32,
    up: Vec3,
    base: f32,
    to_sun: Vec3,
    sun_radius: f32,
    sun_color: Vec3,
    exposure: f32,
    sunlight: Vec3,
    haze_density: f32,
    skylight: Vec3,
    haze_depth: f32,
    skylight_tipped: Vec3,
    sample_weight: f32,
    bounce: Vec3,
    ball_radius: f32,
    extent: Vec2,
    centre: Vec2,
    size: UVec2,
    first_row: u32,
    parallax_steps: u32,
    channel: u32,
    padding: [u32; 3],
}

/// What a frame is drawn with.
pub struct Stage {
    pub scene: Arc<Scene>,
    pub land: Arc<Land>,
    pub skyline: wgpu::TextureView,
    pub view: View,
    pub quality: Quality,
}

/// A rectangle of the picture.
pub struct Frame {
    corner: UVec2,
    size: UVec2,
    samples: u32,
    places: wgpu::TextureView,
    depth: wgpu::TextureView,
    surfaces: wgpu::TextureView,
    /// The mean of the samples so far, and where the next mean goes: a pass may be run twice.
    means: [wgpu::TextureView; 2],
    pixels: wgpu::Buffer,
    sampler: wgpu::Sampler,
    paces: [Pace; 2],
}

impl Frame {
    pub fn new(gpu: &Gpu, corner: UVec2, size: UVec2) -> Self {
        let target = |format| gpu.texture(size.into(), format, TextureUsages::RENDER_ATTACHMENT);
        let storage = |format| gpu.texture(size.into(), format, TextureUsages::STORAGE_BINDING);
        let linear = wgpu::FilterMode::Linear;
        Self {
            corner,
            size,
            samples: 0,
            places: target(PLACE_FORMAT),
            depth: target(DEPTH_FORMAT),
            surfaces: storage(SURFACE_FORMAT),
            means: [MEAN_FORMAT; 2].map(storage),
            pixels: gpu.buffer(4 * size.element_product() as usize, BufferUsages::STORAGE | BufferUsages::COPY_SRC),
            sampler: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: linear,
                min_filter: linear,
                ..Default::default()
            }),
            paces: [(); 2].map(|()| Pace::new((1 << 13) / size.x as usize + 1, usize::MAX)),
        }
    }

    pub fn add_sample(
        &mut self,
        evaluator: &mut Evaluator,
        mesh: &Mesh,
        stage: &Stage,
        task: &Task,
    ) -> Result<(), EvalError> {
        let uniforms = self.uniforms(stage);
        let window = [self.corner, self.corner + self.size].map(|corner| corner.as_vec2());
        let chunks = mesh::chunks(&stage.land, &stage.view, window, stage.quality.cell_pixels);
        let gpu = evaluator.gpu.clone();
        mesh.draw(
            &gpu,
            &gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM),
            &stage.land,
            &chunks,
            [&self.places, &self.depth],
        );

        let size = self.size;
        let mut pass = |pace: &mut Pace, field: &Field, kernel, resources: &[BindingResource<'_>]| {
            pace.run(size.y.div_ceil(WORKGROUP) as usize, "Drawing", task, |bands| {
                let uniforms = gpu.buffer_of(
                    &[Uniforms { first_row: bands.start as u32 * WORKGROUP, ..uniforms }],
                    BufferUsages::UNIFORM,
                );
                let resources = [&[uniforms.as_entire_binding()], resources].concat();
                evaluator.dispatch(field, kernel, &resources, [size.x.div_ceil(WORKGROUP), bands.len() as u32, 1], task)
            })
        };
        let view = BindingResource::TextureView;
        pass(&mut self.paces[0], &stage.scene.surface, &SURFACE, &[view(&self.places), view(&self.surfaces)])?;
        let resources = [
            view(&self.places),
            view(&self.surfaces),
            view(&stage.skyline),
            view(&stage.land.openness),
            view(&stage.scene.sky.table),
            BindingResource::Sampler(&self.sampler),
            view(&self.means[0]),
            view(&self.means[1]),
            self.pixels.as_entire_binding(),
        ];
        pass(&mut self.paces[1], &stage.scene.lighting, &LIGHT, &resources)?;
        self.means.reverse();
        self.samples += 1;
        Ok(())
    }

    /// The samples so far, tone-mapped.
    pub fn pixels(&self, gpu: &Gpu) -> Result<Vec<[u8; 4]>, EvalError> {
        gpu.read(&self.pixels)
    }

    fn uniforms(&self, Stage { scene, land, view, quality, .. }: &Stage) -> Uniforms {
        // Roberts' R2 sequence covers the pixel evenly after any number of samples, and starts in its middle.
        let jitter = (0.5 + self.samples as f32 * Vec2::new(0.754_877_7, 0.569_840_3)).fract() - 0.5;
        let (sky, sun) = (&scene.sky, &scene.sun);
        let relief = land.range[1] - land.range[0];
        Uniforms {
            eye: view.eye,
            pixel_angle: view.pixel_angle(),
            forward: view.forward,
            near: 1e-3 * land.cell(),
            right: view.right,
            footprint_angle: view.pixel_angle() * quality.footprint_pixels,
            up: view.up,
            base: land.base(),
            to_sun: sun.direction,
            sun_radius: sun.radius,
            sun_color: sun.color,
            exposure: sky.exposure,
            sunlight: sky.sunlight,
            // Real haze would hide a large world and not show on a small one, so it partly follows the size.
            haze_density: 0.6 / (land.extent.length() * 40e3).sqrt(),
            skylight: sky.skylight[0],
            haze_depth: (0.8 * relief).max(0.1 * land.extent.length()),
            skylight_tipped: sky.skylight[1],
            sample_weight: 1.0 / (self.samples + 1) as f32,
            bounce: sky.bounce,
            ball_radius: land.ball_radius,
            extent: land.extent,
            centre: view.size / 2.0 - self.corner.as_vec2() - jitter,
            size: self.size,
            first_row: 0,
            parallax_steps: quality.parallax_steps,
            channel: scene.channel as u32,
            padding: [0; 3],
        }
    }
}
