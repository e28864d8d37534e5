//! Terrain shadows and sky occlusion, from horizon maps that are swept on the CPU in cascades around the eye.
//!
//! Each cascade is twice as wide as the last. Its heights come from the mesh's own blocks, so shadows fit what is
//! drawn, and its horizon takes in the land beyond it from the wider cascades.

use glam::{Vec2, Vec3, Vec3Swizzles};
use half::f16;
use wgpu::TextureFormat;

use crate::cache::ContentKey;
use crate::eval::{EvalError, Evaluator, Field};
use crate::raster::{self, Grid};
use crate::render::quality::Quality;
use crate::render::terrain::TerrainQuadtree;
use crate::render::view::View;
use crate::task::Task;

const CELL_LIMITS: [usize; 2] = [96, 2048];
const MAX_CASCADES: i32 = 22;
/// Sky light varies slowly, so it is worked out at every fourth sample.
const SKY_STRIDE: usize = 4;
/// The water's level is sampled at this many places across each cascade.
const LEVEL_SIDE: usize = 128;

/// Where the cascades lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShadowCascades {
    pub anchor: Vec3,
    /// The finest cascade's cell, which is a power of two.
    pub step: f32,
    /// The cells along a cascade's side.
    pub cells: usize,
    pub count: usize,
}

impl ShadowCascades {
    pub fn around(view: &View, land: &TerrainQuadtree, quality: &Quality) -> Self {
        // At its edge, a cascade's cells are seen at their smallest.
        let wanted = 2.0 / (quality.shadow_cell * view.pixel_angle());
        let cells = (wanted as usize).clamp(CELL_LIMITS[0], CELL_LIMITS[1]).next_multiple_of(2 * SKY_STRIDE);
        let level_for = |reach: f32| (reach * 2.0 / cells as f32).log2().ceil() as i32;
        // Towards the horizon the air hides the want of shadows.
        let widest = level_for(land.span_from(view.eye) * if land.bounds.is_cut { 1.2 } else { 0.25 });
        let finest = level_for(land.distance_from(view.eye).max(1e-3)).clamp(widest + 1 - MAX_CASCADES, widest);
        Self { anchor: view.eye, step: 2f32.powi(finest), cells, count: (widest - finest + 1) as usize }
    }

    /// Whether its cells are nowhere much larger than those of the one that is wanted.
    pub fn can_replace(&self, wanted: &Self) -> bool {
        let strayed = self.anchor.xz().distance(wanted.anchor.xz());
        let width = |cascades: &Self| cascades.step * (cascades.cells << cascades.count) as f32;
        self.step.max(2.0 * strayed / self.cells as f32) <= 2.0 * wanted.step && 2.0 * width(self) >= width(wanted)
    }

    fn step_of(&self, grid: usize) -> f32 {
        self.step * (1 << grid) as f32
    }

    /// A cascade's corner keeps to the lattice of the sky's samples. `lighting/shadows.wgsl` works out the same.
    fn corner_of(&self, grid: usize) -> Vec2 {
        let snap = self.step_of(grid) * SKY_STRIDE as f32;
        (self.anchor.xz() / snap + 0.5).floor() * snap - self.step_of(grid) * (self.cells / 2) as f32
    }
}

pub struct HorizonMap {
    /// The content key of the ground and the sun's bearing.
    pub key: ContentKey,
    pub cascades: ShadowCascades,
    /// The slope up to the horizon, looking towards the sun. It holds for any height of the sun.
    pub slopes: wgpu::TextureView,
    /// The share of the sky that each place sees.
    pub sky_visibility: wgpu::TextureView,
}

impl HorizonMap {
    /// Where there is water, its surface takes the place of the ground.
    pub fn new(
        evaluator: &mut Evaluator,
        key: ContentKey,
        cascades: ShadowCascades,
        (land, water): (&TerrainQuadtree, Option<&Field>),
        to_sun: Vec2,
        task: &Task,
    ) -> Result<Self, EvalError> {
        let side = cascades.cells + 1;
        let sky_side = cascades.cells / SKY_STRIDE + 1;
        let mut slope_layers = Vec::new();
        let mut visibility_layers = Vec::new();
        // From the widest in, so that the land beyond each is known.
        let mut wider: Vec<CascadeHeights> = Vec::new();
        for grid in (0..cascades.count).rev() {
            task.progress("Lighting the land", wider.len() as f32 / cascades.count as f32)?;
            let corner = cascades.corner_of(grid);
            let step = cascades.step_of(grid);
            let mut heights = land.resampled(corner, step, side);
            let extent = [step * cascades.cells as f32; 2];
            if let Some(water) = water {
                let middle = (corner + extent[0] / 2.0).into();
                let numbers = evaluator.sample_window(water, middle, extent, [LEVEL_SIDE as u32; 2], &task.quiet())?;
                let levels = Grid::new(LEVEL_SIDE, numbers.into_iter().step_by(water.channels()).collect());
                let scale = (LEVEL_SIDE - 1) as f32 / cascades.cells as f32;
                heights = Grid::from_fn([side; 2], |x, y| {
                    heights[[x, y]].max(levels.bilinear(x as f32 * scale, y as f32 * scale))
                });
            }
            let beyond = |stride: usize, fineness: usize| {
                let wider = &wider;
                let step = step * stride as f32;
                move |edge: [f32; 2], towards: [f32; 2]| {
                    section(wider, corner + Vec2::from(edge) * step, towards.into(), step, fineness as f32)
                }
            };
            let slopes = raster::horizon_within(&heights, extent, to_sun.into(), &beyond(1, cascades.cells / 12));
            slope_layers.push(to_half_floats(&slopes.map(|slope| slope.clamp(-1.0, 100.0))));
            let sparse = Grid::from_fn([sky_side; 2], |x, y| heights[[x * SKY_STRIDE, y * SKY_STRIDE]]);
            let directions = if cascades.cells < 400 { 6 } else { 12 };
            let open = raster::sky_view_within(&sparse, extent, directions, &beyond(SKY_STRIDE, 3), &task.quiet())?;
            visibility_layers.push(to_half_floats(&open));
            wider.push(CascadeHeights { corner, step, heights });
        }
        let layers = |side: usize, mut grids: Vec<Vec<f16>>| {
            grids.reverse();
            evaluator.gpu.layers_of([side as u32; 2], TextureFormat::R16Float, &grids)
        };
        Ok(Self {
            key,
            cascades,
            slopes: layers(side, slope_layers),
            sky_visibility: layers(sky_side, visibility_layers),
        })
    }
}

struct CascadeHeights {
    corner: Vec2,
    step: f32,
    heights: Grid,
}

impl CascadeHeights {
    fn height_at(&self, place: Vec2) -> Option<f32> {
        let cell = (place - self.corner) / self.step;
        let is_within = cell.min_element() >= 0.0 && cell.max_element() <= (self.heights.width() - 1) as f32;
        is_within.then(|| self.heights.bilinear(cell.x, cell.y))
    }
}

/// Distances and heights along a line, from the finest cascade that holds each. The distances double about every
/// `fineness` points.
fn section(mut windows: &[CascadeHeights], from: Vec2, towards: Vec2, step: f32, fineness: f32) -> Vec<(f32, f32)> {
    let mut points = Vec::new();
    let mut distance = 2.0 * step;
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
fn to_half_floats(grid: &Grid) -> Vec<f16> {
    let mut to_half_floats = vec![f16::ZERO; grid.cells().len()];
    half::slice::HalfFloatSliceExt::convert_from_f32_slice(&mut to_half_floats[..], grid.cells());
    to_half_floats
}
