//! The render targets of one rectangle of a picture, and the passes that add a sample to each of its pixels.
//!
//! [`Frame::add_sample`] lists the passes in order: geometry, surfaces, trees and rocks, and lighting.

use std::sync::Arc;

use glam::UVec2;
use wgpu::{BufferUsages, TextureUsages};

use super::elements::ElementPasses;
use super::prepared_view::PreparedView;
use crate::eval::{DispatchSlicer, EvalError, Evaluator, Field};
use crate::gpu::Gpu;
use crate::render::channel::Channel;
use crate::render::gbuffer::{GBuffer, PLANET_SURFACE, SURFACE, SurfaceCache};
use crate::render::lighting::DEFERRED_LIGHTING;
use crate::render::pass::{ACCUMULATION_FORMAT, PACKED_FORMAT, POSITION_FORMAT, Pass, slicer_for};
use crate::render::post::DEBUG_CHANNEL;
use crate::render::scatter::{InstanceBins, ScatterRenderer};
use crate::render::terrain::{DEPTH_FORMAT, HeightSource, MeshRenderer, RayMarcher, VisibleBlocks};
use crate::render::view::FrameUniforms;
use crate::task::Task;

/// What gives each pixel its position.
pub enum Geometry {
    Mesh { blocks: VisibleBlocks, depth: wgpu::TextureView },
    RayMarched { marcher: RayMarcher, shape: Arc<Field> },
}

impl Geometry {
    fn new(gpu: &Gpu, prepared: &PreparedView, corner: UVec2, size: UVec2) -> Self {
        let PreparedView { scene, view, quality, terrain: footing, .. } = prepared;
        match (scene.marcher, &scene.ground, footing.quadtree()) {
            (Some(settings), HeightSource::Terrain(shape), _) => Self::RayMarched {
                marcher: RayMarcher::new(gpu, settings, size, scene.planet.is_some(), quality.is_draft),
                shape: shape.clone(),
            },
            (.., Some(quadtree)) => Self::Mesh {
                blocks: VisibleBlocks::new(gpu, view, quality, quadtree, [corner.as_vec2(), (corner + size).as_vec2()]),
                depth: gpu.texture(size.into(), DEPTH_FORMAT, TextureUsages::RENDER_ATTACHMENT),
            },
            _ => unreachable!("a planet is always given a marcher"),
        }
    }
}

/// The parts of the renderer that outlast a frame.
pub struct SharedRenderers<'a> {
    pub evaluator: &'a mut Evaluator,
    pub mesh: &'a MeshRenderer,
    /// Surfaces come from it, if there is one.
    pub surface_cache: Option<&'a mut SurfaceCache>,
    pub scatter: &'a mut ScatterRenderer,
}

pub struct Frame {
    pub prepared: PreparedView,
    corner: UVec2,
    size: UVec2,
    /// How many have been added to each pixel.
    pub samples: u32,
    pub geometry: Geometry,
    pub positions: wgpu::TextureView,
    surfaces: wgpu::TextureView,
    pub instance_bins: Option<InstanceBins>,
    /// The mean of the samples so far, and where the next mean goes. A pass may be run twice or given up, so it cannot
    /// accumulate in place.
    means: [wgpu::TextureView; 2],
    /// The tone-mapped mean.
    pixels: wgpu::Buffer,
    pub elements: Option<ElementPasses>,
    surface_slicer: DispatchSlicer,
    lighting_slicer: DispatchSlicer,
}

impl Frame {
    pub fn new(
        gpu: &Gpu,
        prepared: PreparedView,
        instance_bins: Option<InstanceBins>,
        corner: UVec2,
        size: UVec2,
    ) -> Self {
        let texture = |format, usage| gpu.texture(size.into(), format, usage | TextureUsages::COPY_SRC);
        Self {
            geometry: Geometry::new(gpu, &prepared, corner, size),
            elements: ElementPasses::new(gpu, &prepared, size),
            prepared,
            corner,
            size,
            samples: 0,
            positions: texture(POSITION_FORMAT, TextureUsages::RENDER_ATTACHMENT | TextureUsages::STORAGE_BINDING),
            surfaces: texture(PACKED_FORMAT, TextureUsages::STORAGE_BINDING),
            instance_bins,
            means: [(); 2].map(|()| texture(ACCUMULATION_FORMAT, TextureUsages::STORAGE_BINDING)),
            pixels: gpu.buffer(4 * size.element_product() as usize, BufferUsages::STORAGE | BufferUsages::COPY_SRC),
            // The first slice of a surface is small, since there is no telling what the graph costs.
            surface_slicer: slicer_for(size.x, 13),
            lighting_slicer: slicer_for(size.x, 15),
        }
    }

    pub fn add_sample(&mut self, shared: SharedRenderers<'_>, task: &Task) -> Result<(), EvalError> {
        let SharedRenderers { evaluator, mesh, surface_cache, scatter } = shared;
        let gpu = evaluator.gpu.clone();
        let prepared = &self.prepared;
        let scene = &prepared.scene;
        let uniforms = prepared.uniforms(self.corner, self.size, self.samples);

        // Geometry: writes the positions.
        let (sky_rows, planet_shadows) = match &mut self.geometry {
            Geometry::Mesh { blocks, depth } => {
                mesh.draw(&gpu, uniforms, blocks, scene.channel.is_of_geometry(), [&self.positions, depth])?;
                (blocks.sky_rows, None)
            }
            Geometry::RayMarched { marcher, shape } => {
                marcher.draw(evaluator, shape, uniforms, &self.positions, task)?;
                if !prepared.quality.is_draft && !scene.channel.is_of_geometry() {
                    marcher.draw_shadows(evaluator, shape, uniforms, &self.positions, task)?;
                }
                (0, marcher.shadows.as_ref())
            }
        };

        // Surfaces: reads the positions, and writes materials and normals.
        let mut gbuffer = GBuffer { positions: &self.positions, surfaces: &self.surfaces };
        match surface_cache.zip(prepared.quality.surface_cache) {
            _ if scene.channel.is_of_geometry() => {}
            Some((cache, budget)) => {
                cache.fill(evaluator, &scene.surface, uniforms, &self.positions, budget, task)?;
                cache.resolve(&gpu, uniforms, gbuffer)?;
            }
            None => {
                let kernel = if scene.planet.is_some() { &PLANET_SURFACE } else { &SURFACE };
                let uniforms = FrameUniforms { first_row: sky_rows, ..uniforms };
                let pass = Pass { field: &scene.surface, kernel, uniforms, resources: gbuffer.resources() };
                pass.run(evaluator, &mut self.surface_slicer, task)?;
            }
        }

        // Trees and rocks: copies the G-buffer, with them drawn over it.
        if let Some(bins) = &mut self.instance_bins {
            scatter.draw(&gpu, bins, uniforms, gbuffer, task)?;
            gbuffer = GBuffer { positions: &bins.positions, surfaces: &bins.surfaces };
        }

        // Lighting, water and clouds: reads the G-buffer, and writes the mean and the tone-mapped pixels.
        let [last_mean, next_mean] = &self.means;
        let resources = prepared
            .add_lighting_inputs(&gpu, gbuffer.resources())
            .optional_texture("planet_shadows", planet_shadows)
            .texture("last_mean", last_mean)
            .texture("next_mean", next_mean)
            .buffer("pixels", &self.pixels);
        match self.elements.as_mut().filter(|_| scene.channel == Channel::Lit) {
            Some(elements) => elements.draw(evaluator, prepared, uniforms, resources, task)?,
            None => {
                let kernel = if scene.channel == Channel::Lit { &DEFERRED_LIGHTING } else { &DEBUG_CHANNEL };
                let pass = Pass { field: &scene.lighting, kernel, uniforms, resources };
                pass.run(evaluator, &mut self.lighting_slicer, task)?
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

    /// The samples so far in linear light, exposed but not tone-mapped.
    pub fn light(&self, gpu: &Gpu) -> Result<Vec<[f32; 3]>, EvalError> {
        let means = gpu.read_texture::<[f32; 4]>(&self.means[0])?;
        Ok(means.into_iter().map(|[red, green, blue, _]| [red, green, blue]).collect())
    }
}
