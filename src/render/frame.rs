//! A rectangle of a picture in the making: its targets, and the passes that add a sample to each of its pixels.

use glam::UVec2;
use wgpu::{BindingResource, BufferUsages, TextureUsages};

use super::atlas::Atlas;
use super::elements::Elements;
use super::mesh::{Blocks, DEPTH_FORMAT, Mesh, PLACE_FORMAT};
use super::scene::Channel;
use super::stage::Stage;
use super::surfaces::{CHANNEL, LIGHT, MEAN_FORMAT, Pass, SURFACE, SURFACE_FORMAT};
use crate::gpu::{EvalError, Evaluator, Gpu, Pace};
use crate::task::Task;

pub struct Frame {
    pub stage: Stage,
    corner: UVec2,
    size: UVec2,
    pub samples: u32,
    pub blocks: Blocks,
    pub places: wgpu::TextureView,
    depth: wgpu::TextureView,
    surfaces: wgpu::TextureView,
    /// The mean of the samples so far, and where the next mean goes: a pass may be run twice, or given up.
    means: [wgpu::TextureView; 2],
    pixels: wgpu::Buffer,
    pub elements: Option<Elements>,
    paces: [Pace; 2],
}

impl Frame {
    pub fn new(gpu: &Gpu, stage: Stage, corner: UVec2, size: UVec2) -> Self {
        let texture = |format, usage| gpu.texture(size.into(), format, usage | TextureUsages::COPY_SRC);
        Self {
            blocks: Blocks::new(gpu, &stage, [corner, corner + size].map(|corner| corner.as_vec2())),
            elements: Elements::new(gpu, &stage, size),
            stage,
            corner,
            size,
            samples: 0,
            places: texture(PLACE_FORMAT, TextureUsages::RENDER_ATTACHMENT),
            depth: gpu.texture(size.into(), DEPTH_FORMAT, TextureUsages::RENDER_ATTACHMENT),
            surfaces: texture(SURFACE_FORMAT, TextureUsages::STORAGE_BINDING),
            means: [(); 2].map(|()| texture(MEAN_FORMAT, TextureUsages::STORAGE_BINDING)),
            pixels: gpu.buffer(4 * size.element_product() as usize, BufferUsages::STORAGE | BufferUsages::COPY_SRC),
            // The first slice of a surface is small, since there is no telling what the graph costs.
            paces: [13, 15].map(|power| Pace::new((1 << power) / size.x as usize + 1, usize::MAX)),
        }
    }

    /// Surfaces come from the atlas, if there is one.
    pub fn add_sample(
        &mut self,
        evaluator: &mut Evaluator,
        mesh: &Mesh,
        atlas: Option<&mut Atlas>,
        task: &Task,
    ) -> Result<(), EvalError> {
        let (gpu, stage, view) = (evaluator.gpu.clone(), &self.stage, BindingResource::TextureView);
        let (uniforms, scene) = (stage.uniforms(self.corner, self.size, self.samples), &stage.scene);
        let frame = gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM);
        mesh.draw(&gpu, &frame, &self.blocks, scene.channel.is_of_mesh(), [&self.places, &self.depth]);

        match atlas.zip(stage.quality.caching) {
            _ if scene.channel.is_of_mesh() => {}
            Some((atlas, caching)) => {
                atlas.fill(evaluator, stage, uniforms, &self.places, caching, task)?;
                atlas.recall(&gpu, uniforms, [&self.places, &self.surfaces]);
            }
            None => {
                let resources = &[view(&self.places), view(&self.surfaces)];
                let mut pass = Pass { field: &scene.surface, kernel: &SURFACE, uniforms, resources };
                pass.uniforms.first_row = self.blocks.sky_rows;
                pass.run(evaluator, &mut self.paces[0], task)?;
            }
        }

        let resources = &[
            view(&self.places),
            view(&self.surfaces),
            view(&self.means[0]),
            view(&self.means[1]),
            self.pixels.as_entire_binding(),
            BindingResource::Sampler(&gpu.bilinear),
            view(&stage.dome),
            view(&stage.sky.column),
            view(&stage.shade.skyline),
            view(&stage.shade.openness),
            view(&stage.summed),
        ];
        let kernel = if scene.channel == Channel::Lit { &LIGHT } else { &CHANNEL };
        match &mut self.elements {
            Some(elements) => elements.light(evaluator, stage, uniforms, resources, task)?,
            None => {
                Pass { field: &scene.lighting, kernel, uniforms, resources }.run(evaluator, &mut self.paces[1], task)?
            }
        }
        self.means.reverse();
        self.samples += 1;
        Ok(())
    }

    /// The samples so far, tone-mapped.
    pub fn pixels(&self, gpu: &Gpu) -> Result<Vec<[u8; 4]>, EvalError> {
        gpu.read(&self.pixels)
    }

    /// The same in linear light, exposed but before the film's curve.
    pub fn light(&self, gpu: &Gpu) -> Result<Vec<[f32; 3]>, EvalError> {
        Ok(gpu
            .read_texture::<[f32; 4]>(&self.means[0])?
            .into_iter()
            .map(|[red, green, blue, _]| [red, green, blue])
            .collect())
    }
}
