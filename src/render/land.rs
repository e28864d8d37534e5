//! The terrain's shape on a grid over the world: what the mesh is made from, and what casts shadows.

use glam::{Vec2, Vec3};
use half::f16;
use wgpu::TextureFormat;

use crate::gpu::Gpu;
use crate::raster::{self, Grid};
use crate::task::{Cancelled, Task};

const SKY_DIRECTIONS: usize = 12;

/// Sky light varies slowly, so it is worked out on a grid no finer than this.
const SKY_SAMPLES: usize = 513;

pub struct Land {
    heights: Grid,
    pub extent: Vec2,
    /// The lowest and highest ground.
    pub range: [f32; 2],
    /// That of the ball which stands in the middle of a swatch. Zero on a terrain.
    pub(super) ball_radius: f32,
    pub(super) texture: wgpu::TextureView,
    /// The share of the sky that each place sees.
    pub(super) openness: wgpu::TextureView,
}

impl Land {
    pub(super) fn new(gpu: &Gpu, heights: Grid, extent: [f32; 2], task: &Task) -> Result<Self, Cancelled> {
        let [width, height] = heights.size();
        let stride = (width.max(height) - 1).div_ceil(SKY_SAMPLES - 1);
        let size = heights.size().map(|count| (count - 1).div_ceil(stride) + 1);
        let scale = [0, 1].map(|axis| (heights.size()[axis] - 1) as f32 / (size[axis] - 1) as f32);
        let coarse = Grid::from_fn(size, |x, y| heights.bilinear(x as f32 * scale[0], y as f32 * scale[1]));
        Ok(Self {
            openness: filterable(gpu, &raster::sky_view(&coarse, extent, SKY_DIRECTIONS, task)?),
            texture: gpu.texture_of([width as u32, height as u32], TextureFormat::R32Float, heights.cells()),
            extent: extent.into(),
            range: heights.range(),
            ball_radius: 0.0,
            heights,
        })
    }

    /// A level plane of three periods each way, on which a seam or a repeat would show.
    pub(super) fn swatch(gpu: &Gpu, period: f32, task: &Task) -> Result<Self, Cancelled> {
        let plane = Self::new(gpu, Grid::from_fn([33; 2], |_, _| 0.0), [3.0 * period; 2], task)?;
        Ok(Self { ball_radius: 0.4 * period, ..plane })
    }

    /// The slope up to the skyline, looking towards the sun. It holds for any height of the sun.
    pub(super) fn skyline(&self, gpu: &Gpu, towards: Vec2) -> wgpu::TextureView {
        let mut slopes = raster::horizon(&self.heights, self.extent.into(), towards.into());
        slopes.cells_mut().iter_mut().for_each(|slope| *slope = slope.clamp(-1.0, 100.0));
        filterable(gpu, &slopes)
    }

    pub(super) fn size(&self) -> [usize; 2] {
        self.heights.size()
    }

    /// The longer side of a cell, in metres.
    pub fn cell(&self) -> f32 {
        Vec2::from(self.heights.spacing(self.extent.into())).max_element()
    }

    /// The height of the block's underside.
    pub(super) fn base(&self) -> f32 {
        self.range[0] - 0.015 * self.extent.length()
    }

    /// `None` outside the world.
    pub fn height_at(&self, x: f32, z: f32) -> Option<f32> {
        let across = Vec2::new(x, z) / self.extent + 0.5;
        let [width, height] = self.size().map(|count| (count - 1) as f32);
        (across.min_element() >= 0.0 && across.max_element() <= 1.0)
            .then(|| self.heights.bilinear(across.x * width, across.y * height))
    }

    /// Where a ray first meets the ground.
    pub fn hit(&self, from: Vec3, direction: Vec3) -> Option<Vec3> {
        const STEPS: u16 = 2048;
        let reach = from.length() + self.extent.length() + self.range[0].abs().max(self.range[1].abs());
        let ground_over = |step: f32| {
            let point = from + direction.normalize() * reach * (step / f32::from(STEPS)).powi(2);
            self.height_at(point.x, point.z).filter(|&ground| ground >= point.y).map(|ground| point.with_y(ground))
        };
        let under = (1..=STEPS).map(f32::from).find(|&step| ground_over(step).is_some())?;
        let halves = (1..=10).map(|halvings| 0.5f32.powi(halvings));
        ground_over(
            halves.fold(under, |under, back| if ground_over(under - back).is_some() { under - back } else { under }),
        )
    }

    /// The corners of the box around a rectangle of samples.
    pub(super) fn bounds(&self, first: [usize; 2], last: [usize; 2]) -> [Vec3; 2] {
        let spacing = Vec2::from(self.heights.spacing(self.extent.into()));
        let corner = |[x, z]: [usize; 2], y| {
            let place = (Vec2::new(x as f32, z as f32) * spacing).min(self.extent) - self.extent / 2.0;
            Vec3::new(place.x, y, place.y)
        };
        [corner(first, self.base()), corner(last, self.range[1])]
    }
}

/// Half floats, which every GPU can interpolate.
fn filterable(gpu: &Gpu, grid: &Grid) -> wgpu::TextureView {
    let halves: Vec<f16> = grid.cells().iter().map(|&cell| f16::from_f32(cell)).collect();
    gpu.texture_of(grid.size().map(|count| count as u32), TextureFormat::R16Float, &halves)
}
