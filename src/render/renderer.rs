//! From a network to pictures, keeping the land and the sky between them.

use std::path::Path;
use std::sync::Arc;

use glam::{UVec2, Vec3, Vec3Swizzles};

use super::frame::{Frame, Stage};
use super::land::Land;
use super::mesh::Mesh;
use super::sky::Sky;
use super::view::View;
use crate::compile::{self, Network, Subject};
use crate::document::Camera;
use crate::gpu::{Cache, EvalError, Evaluator, Field, Key};
use crate::raster::check_size;
use crate::task::Task;

/// Larger pictures are drawn in squares of this side, which bounds the memory on the GPU.
const TILE: u32 = 2048;
const LAND_BUDGET: usize = 192 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    /// Samples of the terrain's shape along the world's longer side.
    pub land: u32,
    /// The largest cell of the mesh, in pixels.
    pub cell_pixels: f32,
    /// A pixel's footprint. With many samples to a pixel it can be smaller than one without shimmer.
    pub footprint_pixels: f32,
    pub samples: u32,
    /// How often the surface may be evaluated to follow a ray through a material's lift. Zero for no parallax.
    pub parallax_steps: u32,
}

impl Quality {
    pub const DRAFT: Self = Self { land: 257, cell_pixels: 8.0, footprint_pixels: 1.2, samples: 1, parallax_steps: 0 };
    pub const INTERIM: Self =
        Self { land: 513, cell_pixels: 5.0, footprint_pixels: 1.0, samples: 1, parallax_steps: 0 };
    pub const FINAL: Self =
        Self { land: 2049, cell_pixels: 3.0, footprint_pixels: 0.75, samples: 5, parallax_steps: 5 };
}

/// What a picture shows of each pixel. `shaders/light.wgsl` has the same numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
pub enum Channel {
    #[default]
    Lit = 0,
    Albedo = 1,
    /// East, north and up as red, green and blue.
    Normal = 2,
    Roughness = 3,
    /// The albedo under a plain hillshade, for colours that must match a legend.
    Chart = 4,
}

/// An image in sRGB, row by row from the top. The fourth byte of each pixel is 255.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub size: [u32; 2],
    pub pixels: Vec<[u8; 4]>,
}

pub(super) struct Sun {
    pub direction: Vec3,
    pub radius: f32,
    pub color: Vec3,
}

enum Shape {
    Terrain(Arc<Field>),
    /// A plane and a ball, for a material with this period.
    Swatch(f32),
}

/// A project's output, ready to be drawn from any side.
pub struct Scene {
    shape: Shape,
    /// A Surface, or the Material of a swatch.
    pub(super) surface: Arc<Field>,
    pub(super) lighting: Arc<Field>,
    pub(super) sun: Sun,
    pub(super) sky: Arc<Sky>,
    pub(super) channel: Channel,
}

pub struct Renderer {
    pub evaluator: Evaluator,
    mesh: Mesh,
    lands: Cache<Arc<Land>>,
    skylines: Cache<wgpu::TextureView>,
    skies: Cache<Arc<Sky>>,
}

impl Scene {
    /// Scenes with the same key give the same pictures.
    pub fn key(&self) -> Key {
        let sun = [self.sun.direction, self.sun.color, Vec3::splat(self.sun.radius)]
            .map(|numbers| numbers.to_array().map(f32::to_bits));
        Key::of((self.land_key(0), self.surface.key, self.lighting.key, sun, self.channel))
    }

    fn land_key(&self, samples: u32) -> Key {
        match &self.shape {
            Shape::Terrain(shape) => Key::of((shape.key, shape.world.size.map(f64::to_bits), samples)),
            Shape::Swatch(period) => Key::of(period.to_bits()),
        }
    }
}

impl Renderer {
    pub fn new(evaluator: Evaluator) -> Self {
        let (lands, skylines, skies) = (Cache::new(LAND_BUDGET), Cache::new(LAND_BUDGET / 4), Cache::new(8));
        Self { mesh: Mesh::new(&evaluator.gpu), evaluator, lands, skylines, skies }
    }

    pub fn scene(&mut self, network: &Network, folder: &Path, task: &Task) -> Result<Arc<Scene>, EvalError> {
        self.scene_of(network, compile::Picture::of(network)?, Channel::Lit, folder, task)
    }

    pub fn scene_of(
        &mut self,
        network: &Network,
        compile::Picture { subject, lighting, sun }: compile::Picture,
        channel: Channel,
        folder: &Path,
        task: &Task,
    ) -> Result<Arc<Scene>, EvalError> {
        let is_swatch = matches!(subject, Subject::Swatch { .. });
        let (Subject::Terrain { shape, surface } | Subject::Swatch { period: shape, material: surface }) = subject;
        let [shape, surface, lighting, sun] =
            self.evaluator.prepare(network, [shape, surface, lighting, sun], folder, task)?;
        let shape = match is_swatch {
            true => Shape::Swatch(self.evaluator.grid(&shape, [1, 1], &task.quiet())?[[0, 0]].clamp(1e-2, 1e6)),
            false => Shape::Terrain(shape),
        };
        let numbers = self.evaluator.sample(&sun, [1, 1], &task.quiet())?;
        let sun = Sun {
            direction: Vec3::from_slice(&numbers).normalize_or(Vec3::Y),
            radius: numbers[3],
            color: Vec3::from_slice(&numbers[4..]),
        };
        let key = Key::of(sun.direction.y.to_bits());
        let sky = self
            .skies
            .get(key)
            .unwrap_or_else(|| self.skies.insert(key, Arc::new(Sky::new(&self.evaluator.gpu, sun.direction.y)), 1));
        Ok(Arc::new(Scene { shape, surface, lighting, sun, sky, channel }))
    }

    /// Whether drawing at this quality needs no new land or shadows.
    pub fn is_staged(&mut self, scene: &Scene, quality: Quality) -> bool {
        self.lands.get(scene.land_key(quality.land)).is_some()
            && self.skylines.get(skyline_key(scene, quality)).is_some()
    }

    pub fn land(&mut self, scene: &Scene, samples: u32, task: &Task) -> Result<Arc<Land>, EvalError> {
        let key = scene.land_key(samples);
        if let Some(land) = self.lands.get(key) {
            return Ok(land);
        }
        let land = match &scene.shape {
            Shape::Terrain(shape) => {
                let heights = self.evaluator.grid(shape, shape.world.grid_size(samples), task)?;
                Land::new(&self.evaluator.gpu, heights, shape.world.extent(), task)?
            }
            Shape::Swatch(period) => Land::swatch(&self.evaluator.gpu, *period, task)?,
        };
        let bytes = 2 * size_of::<f32>() * land.size().iter().product::<usize>();
        Ok(self.lands.insert(key, Arc::new(land), bytes))
    }

    /// The given camera if it is sound, or else one that frames the land.
    pub fn camera(&mut self, scene: &Scene, camera: Option<Camera>, task: &Task) -> Result<Camera, EvalError> {
        match camera.filter(Camera::is_sound) {
            Some(camera) => Ok(camera),
            None => Ok(self.land(scene, Quality::DRAFT.land, task)?.first_camera()),
        }
    }

    /// Draws the picture. If it is no larger than one tile, `so_far` sees it after each sample but the last.
    pub fn draw(
        &mut self,
        scene: &Arc<Scene>,
        camera: &Camera,
        size: [u32; 2],
        quality: Quality,
        task: &Task,
        mut so_far: Option<&mut dyn FnMut(Picture)>,
    ) -> Result<Picture, EvalError> {
        check_size(size[0], size[1])?;
        let whole = UVec2::from(size);
        let stage = self.stage(scene, camera, whole, quality, task)?;
        let gpu = self.evaluator.gpu.clone();
        let corners: Vec<UVec2> = (0..whole.y)
            .step_by(TILE as usize)
            .flat_map(|y| (0..whole.x).step_by(TILE as usize).map(move |x| UVec2::new(x, y)))
            .collect();
        let mut pixels = vec![[0; 4]; whole.element_product() as usize];
        for (index, &corner) in corners.iter().enumerate() {
            let part = (whole - corner).min(UVec2::splat(TILE));
            let mut frame = Frame::new(&gpu, corner, part);
            for sample in 0..quality.samples {
                if let Some(show) = so_far.as_mut().filter(|_| sample > 0 && part == whole) {
                    show(Picture { size, pixels: frame.pixels(&gpu)? });
                }
                task.progress(
                    "Drawing",
                    (index as f32 + sample as f32 / quality.samples as f32) / corners.len() as f32,
                )?;
                frame.add_sample(&mut self.evaluator, &self.mesh, &stage, &task.quiet())?;
            }
            for (line, row) in pixels
                .chunks_mut(whole.x as usize)
                .skip(corner.y as usize)
                .zip(frame.pixels(&gpu)?.chunks(part.x as usize))
            {
                line[corner.x as usize..][..row.len()].copy_from_slice(row);
            }
        }
        Ok(Picture { size, pixels })
    }

    fn stage(
        &mut self,
        scene: &Arc<Scene>,
        camera: &Camera,
        size: UVec2,
        quality: Quality,
        task: &Task,
    ) -> Result<Stage, EvalError> {
        let land = self.land(scene, quality.land, task)?;
        let key = skyline_key(scene, quality);
        let skyline = self.skylines.get(key).unwrap_or_else(|| {
            let [width, height] = land.size();
            self.skylines.insert(key, land.skyline(&self.evaluator.gpu, sun_bearing(scene)), 2 * width * height)
        });
        Ok(Stage { scene: scene.clone(), view: View::new(camera, size.as_vec2(), &land), land, skyline, quality })
    }
}

/// Rounded, so that raising the sun leaves it the same.
fn sun_bearing(scene: &Scene) -> glam::Vec2 {
    (scene.sun.direction.xz().normalize_or(glam::Vec2::X) * 4096.0).round()
}

fn skyline_key(scene: &Scene, quality: Quality) -> Key {
    Key::of((scene.land_key(quality.land), sun_bearing(scene).as_ivec2()))
}
