//! What the land hides of the sun and the sky, on nested square grids around the eye.
//!
//! Each grid is twice as wide as the last. Its heights come from the mesh's own blocks, so shadows fit what is
//! drawn, and its skyline takes in the land beyond it from the wider grids.

use glam::{Vec2, Vec3, Vec3Swizzles};
use half::f16;
use wgpu::TextureFormat;

use super::land::Land;
use super::quality::Quality;
use super::view::View;
use crate::cache::Key;
use crate::eval::{EvalError, Evaluator, Field};
use crate::raster::{self, Grid};
use crate::task::Task;

const CELL_LIMITS: [usize; 2] = [96, 2048];
const MOST_GRIDS: i32 = 22;
/// Sky light varies slowly, so it is worked out at every fourth sample.
const SKY_STRIDE: usize = 4;
/// The water's level is sampled at this many places across each grid.
const LEVEL_SIDE: usize = 128;

/// Where the grids lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Nest {
    pub anchor: Vec3,
    /// The finest grid's cell, which is a power of two.
    pub step: f32,
    /// Along a side.
    pub cells: usize,
    pub count: usize,
}

impl Nest {
    pub fn around(view: &View, land: &Land, quality: &Quality) -> Self {
        // At its edge, a grid's cells are seen at their smallest.
        let wanted = 2.0 / (quality.shadow_cell * view.pixel_angle());
        let cells = (wanted as usize).clamp(CELL_LIMITS[0], CELL_LIMITS[1]).next_multiple_of(2 * SKY_STRIDE);
        let level_for = |reach: f32| (reach * 2.0 / cells as f32).log2().ceil() as i32;
        // Towards the horizon the air hides the want of shadows.
        let widest = level_for(land.span_from(view.eye) * if land.outline.is_cut { 1.2 } else { 0.25 });
        let finest = level_for(land.distance_from(view.eye).max(1e-3)).clamp(widest + 1 - MOST_GRIDS, widest);
        Self { anchor: view.eye, step: 2f32.powi(finest), cells, count: (widest - finest + 1) as usize }
    }

    /// Whether its cells are nowhere much larger than those of the one that is wanted.
    pub fn serves_for(&self, wanted: &Self) -> bool {
        let strayed = self.anchor.xz().distance(wanted.anchor.xz());
        let width = |nest: &Self| nest.step * (nest.cells << nest.count) as f32;
        self.step.max(2.0 * strayed / self.cells as f32) <= 2.0 * wanted.step && 2.0 * width(self) >= width(wanted)
    }

    fn step_of(&self, grid: usize) -> f32 {
        self.step * (1 << grid) as f32
    }

    /// It keeps to the lattice of the sky's samples. `shaders/shade.wgsl` works out the same.
    fn corner_of(&self, grid: usize) -> Vec2 {
        let snap = self.step_of(grid) * SKY_STRIDE as f32;
        (self.anchor.xz() / snap + 0.5).floor() * snap - self.step_of(grid) * (self.cells / 2) as f32
    }
}

pub struct Shade {
    /// Of the ground and the sun's bearing.
    pub key: Key,
    pub nest: Nest,
    /// The slope up to the skyline, looking towards the sun. It holds for any height of the sun.
    pub skyline: wgpu::TextureView,
    /// The share of the sky that each place sees.
    pub openness: wgpu::TextureView,
}

impl Shade {
    /// Where there is water, they are those of its surface.
    pub fn new(
        evaluator: &mut Evaluator,
        key: Key,
        nest: Nest,
        (land, water): (&Land, Option<&Field>),
        to_sun: Vec2,
        task: &Task,
    ) -> Result<Self, EvalError> {
        let (side, sky_side) = (nest.cells + 1, nest.cells / SKY_STRIDE + 1);
        let (mut skylines, mut opennesses) = (Vec::new(), Vec::new());
        // From the widest in, so that the land beyond each is known.
        let mut wider: Vec<Window> = Vec::new();
        for grid in (0..nest.count).rev() {
            task.progress("Lighting the land", wider.len() as f32 / nest.count as f32)?;
            let (corner, step) = (nest.corner_of(grid), nest.step_of(grid));
            let (mut heights, extent) = (land.resampled(corner, step, side), [step * nest.cells as f32; 2]);
            if let Some(water) = water {
                let middle = (corner + extent[0] / 2.0).into();
                let numbers = evaluator.sample_window(water, middle, extent, [LEVEL_SIDE as u32; 2], &task.quiet())?;
                let levels = Grid::new(LEVEL_SIDE, numbers.into_iter().step_by(water.channels()).collect());
                let scale = (LEVEL_SIDE - 1) as f32 / nest.cells as f32;
                heights = Grid::from_fn([side; 2], |x, y| {
                    heights[[x, y]].max(levels.bilinear(x as f32 * scale, y as f32 * scale))
                });
            }
            let beyond = |stride: usize, fineness: usize| {
                let (wider, step) = (&wider, step * stride as f32);
                move |edge: [f32; 2], towards: [f32; 2]| {
                    section(wider, corner + Vec2::from(edge) * step, towards.into(), step, fineness as f32)
                }
            };
            let slopes = raster::horizon_within(&heights, extent, to_sun.into(), &beyond(1, nest.cells / 12));
            skylines.push(halves(&slopes.map(|slope| slope.clamp(-1.0, 100.0))));
            let sparse = Grid::from_fn([sky_side; 2], |x, y| heights[[x * SKY_STRIDE, y * SKY_STRIDE]]);
            let directions = if nest.cells < 400 { 6 } else { 12 };
            let open = raster::sky_view_within(&sparse, extent, directions, &beyond(SKY_STRIDE, 3), &task.quiet())?;
            opennesses.push(halves(&open));
            wider.push(Window { corner, step, heights });
        }
        let layers = |side: usize, mut grids: Vec<Vec<f16>>| {
            grids.reverse();
            evaluator.gpu.layers_of([side as u32; 2], TextureFormat::R16Float, &grids)
        };
        Ok(Self { key, nest, skyline: layers(side, skylines), openness: layers(sky_side, opennesses) })
    }
}

struct Window {
    corner: Vec2,
    step: f32,
    heights: Grid,
}

impl Window {
    fn height_at(&self, place: Vec2) -> Option<f32> {
        let cell = (place - self.corner) / self.step;
        let is_within = cell.min_element() >= 0.0 && cell.max_element() <= (self.heights.width() - 1) as f32;
        is_within.then(|| self.heights.bilinear(cell.x, cell.y))
    }
}

/// Distances and heights along a line, from the finest window that holds each. They double every `fineness` or so.
fn section(mut windows: &[Window], from: Vec2, towards: Vec2, step: f32, fineness: f32) -> Vec<(f32, f32)> {
    let (mut points, mut distance) = (Vec::new(), 2.0 * step);
    while let [wider @ .., finest] = windows {
        match finest.height_at(from + towards * distance) {
            Some(height) => {
                points.push((distance, height));
                distance += finest.step.max(distance / fineness);
            }
            None => windows = wider,
        }
    }
    points
}

/// Half floats, which every GPU can interpolate.
fn halves(grid: &Grid) -> Vec<f16> {
    let mut halves = vec![f16::ZERO; grid.cells().len()];
    half::slice::HalfFloatSliceExt::convert_from_f32_slice(&mut halves[..], grid.cells());
    halves
}
