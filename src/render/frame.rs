//! A rectangle of a picture in the making: its targets, and the passes that add a sample to each of its pixels.

use std::sync::Arc;

use glam::UVec2;
use wgpu::{BindingResource, BufferUsages, TextureUsages};

use super::atlas::Atlas;
use super::elements::Elements;
use super::march::March;
use super::mesh::{Blocks, DEPTH_FORMAT, Mesh, PLACE_FORMAT};
use super::scene::{Channel, Ground};
use super::stage::Stage;
use super::surfaces::{CHANNEL, LIGHT, MEAN_FORMAT, Pass, ROUND_SURFACE, SURFACE, SURFACE_FORMAT, Sheets};
use super::thicket::{Forester, Thicket};
use crate::eval::{EvalError, Evaluator, Field, Pace};
use crate::gpu::Gpu;
use crate::task::Task;

/// What gives each pixel its place.
pub enum Geometry {
    Mesh { blocks: Blocks, depth: wgpu::TextureView },
    March { march: March, shape: Arc<Field> },
}

impl Geometry {
    fn new(gpu: &Gpu, stage: &Stage, corner: UVec2, size: UVec2) -> Self {
        match (stage.scene.marcher, &stage.scene.ground, stage.footing.land()) {
            (Some(marcher), Ground::Terrain(shape), _) => {
                Self::March { march: March::new(gpu, stage, marcher, size), shape: shape.clone() }
            }
            (.., Some(land)) => Self::Mesh {
                blocks: Blocks::new(gpu, stage, land, [corner, corner + size].map(|corner| corner.as_vec2())),
                depth: gpu.texture(size.into(), DEPTH_FORMAT, TextureUsages::RENDER_ATTACHMENT),
            },
            _ => unreachable!("a planet is always given a marcher"),
        }
    }
}

/// What outlasts a frame.
pub struct Tools<'a> {
    pub evaluator: &'a mut Evaluator,
    pub mesh: &'a Mesh,
    /// Surfaces come from it, if there is one.
    pub atlas: Option<&'a mut Atlas>,
    pub forester: &'a mut Forester,
}

pub struct Frame {
    pub stage: Stage,
    corner: UVec2,
    size: UVec2,
    pub samples: u32,
    pub geometry: Geometry,
    pub places: wgpu::TextureView,
    surfaces: wgpu::TextureView,
    pub thicket: Option<Thicket>,
    /// The mean of the samples so far, and where the next mean goes: a pass may be run twice, or given up.
    means: [wgpu::TextureView; 2],
    pixels: wgpu::Buffer,
    pub elements: Option<Elements>,
    paces: [Pace; 2],
}

impl Frame {
    pub fn new(gpu: &Gpu, stage: Stage, thicket: Option<Thicket>, corner: UVec2, size: UVec2) -> Self {
        let texture = |format, usage| gpu.texture(size.into(), format, usage | TextureUsages::COPY_SRC);
        Self {
            geometry: Geometry::new(gpu, &stage, corner, size),
            elements: Elements::new(gpu, &stage, size),
            stage,
            corner,
            size,
            samples: 0,
            places: texture(PLACE_FORMAT, TextureUsages::RENDER_ATTACHMENT | TextureUsages::STORAGE_BINDING),
            surfaces: texture(SURFACE_FORMAT, TextureUsages::STORAGE_BINDING),
            thicket,
            means: [(); 2].map(|()| texture(MEAN_FORMAT, TextureUsages::STORAGE_BINDING)),
            pixels: gpu.buffer(4 * size.element_product() as usize, BufferUsages::STORAGE | BufferUsages::COPY_SRC),
            // The first slice of a surface is small, since there is no telling what the graph costs.
            paces: [13, 15].map(|power| Pace::new((1 << power) / size.x as usize + 1, usize::MAX)),
        }
    }

    pub fn add_sample(
        &mut self,
        Tools { evaluator, mesh, atlas, forester }: Tools<'_>,
        task: &Task,
    ) -> Result<(), EvalError> {
        let (gpu, stage) = (evaluator.gpu.clone(), &self.stage);
        let (uniforms, scene) = (stage.uniforms(self.corner, self.size, self.samples), &stage.scene);
        let (sky_rows, shadows) = match &mut self.geometry {
            Geometry::Mesh { blocks, depth } => {
                let frame = gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM);
                mesh.draw(&gpu, &frame, blocks, scene.channel.is_of_geometry(), [&self.places, depth]);
                (blocks.sky_rows, None)
            }
            Geometry::March { march, shape } => {
                march.draw(evaluator, stage, shape, uniforms, &self.places, task)?;
                (0, march.shadows.as_ref())
            }
        };

        let mut seen = [&self.places, &self.surfaces];
        match atlas.zip(stage.quality.caching) {
            _ if scene.channel.is_of_geometry() => {}
            Some((atlas, caching)) => {
                atlas.fill(evaluator, stage, uniforms, &self.places, caching, task)?;
                atlas.recall(&gpu, uniforms, seen);
            }
            None => {
                let kernel = if scene.planet.is_some() { &ROUND_SURFACE } else { &SURFACE };
                let mut pass = Pass {
                    field: &scene.surface,
                    kernel,
                    uniforms,
                    resources: &seen.map(BindingResource::TextureView),
                };
                pass.uniforms.first_row = sky_rows;
                pass.run(evaluator, &mut self.paces[0], task)?;
            }
        }
        if let Some(thicket) = &mut self.thicket {
            forester.draw(&gpu, thicket, uniforms, seen, task)?;
            seen = [&thicket.places, &thicket.surfaces];
        }

        let ([places, ground], [last_mean, target]) = (seen, &self.means);
        let visibility = shadows.unwrap_or(&stage.tables.summed);
        let sheets = Sheets { places, ground, last_mean, target, pixels: &self.pixels, visibility };
        match self.elements.as_mut().filter(|_| scene.channel == Channel::Lit) {
            Some(elements) => elements.light(evaluator, stage, uniforms, sheets, task)?,
            None => {
                let kernel = if scene.channel == Channel::Lit { &LIGHT } else { &CHANNEL };
                let pass = Pass { field: &scene.lighting, kernel, uniforms, resources: &sheets.resources(&gpu, stage) };
                pass.run(evaluator, &mut self.paces[1], task)?
            }
        }
        self.means.reverse();
        self.samples += 1;
        Ok(())
    }

    /// The samples so far, tone-mapped.
    pub fn pixels(&self, gpu: &Gpu) -> Result<Vec<[u8; 4]>, EvalError> {
        Ok(gpu.read(&self.pixels)?)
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
