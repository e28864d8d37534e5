//! Samples a field on regular grids, in square patches of 64 by 64 samples.
//!
//! A sample's position is a whole or half number of steps from the origin, so it has the same value to the last bit
//! whichever patch, band or tile it is computed in.

use std::sync::LazyLock;

use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use wgpu::BufferUsages;

use super::tile_pool::TILE_SIDE;
use super::{DispatchSlicer, EvalError, Evaluator, Field, Kernel};
use crate::gpu::Resources;
use crate::memory;
use crate::raster::{Grid, check_size};
use crate::task::Task;
use crate::wgsl::SharedScope;

pub(super) const CODE: (&str, &str) = ("grid.wgsl", include_str!("shaders/grid.wgsl"));
pub(super) const NO_TILING: (&str, &str) = ("tiling", "const TILING = false;");

/// It ignores each patch's period, which lets the driver drop all the code for tiling.
pub(super) static GRID: Kernel =
    Kernel { label: "sample a grid", code: LazyLock::new(|| SharedScope::of(&[CODE, NO_TILING])) };
pub(super) static TILING_GRID: Kernel = Kernel {
    label: "sample a tiling grid",
    code: LazyLock::new(|| SharedScope::of(&[CODE, ("tiling", "const TILING = true;")])),
};
static TEXELS: Kernel = Kernel {
    label: "sample texels",
    code: LazyLock::new(|| SharedScope::of(&[CODE, NO_TILING, ("texels.wgsl", include_str!("shaders/texels.wgsl"))])),
};

/// A kernel, and how many numbers it writes for each sample.
type SamplingKernel = (&'static Kernel, usize);

pub const PATCH_SIDE: usize = TILE_SIDE;
const MAX_PATCHES: usize = 512;
const WORKGROUPS_ACROSS: u32 = TILE_SIDE as u32 / 8;

/// Mirrors `Patch` in `shaders/grid.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Patch {
    first: [f32; 2],
    step: [f32; 2],
    period: [f32; 2],
    footprint: f32,
    padding: f32,
}

impl Patch {
    pub fn new(first: [f32; 2], step: [f32; 2], footprint: f32, period: [f32; 2]) -> Self {
        Self { first, step, period, footprint, padding: 0.0 }
    }

    /// The same area in one workgroup, which asks for nearly the same tiles at a 64th of the cost.
    fn sparse(self) -> Self {
        let skip = (TILE_SIDE - 1) as f32 / 7.0;
        Self { first: self.first.map(|at| at / skip), step: self.step.map(|step| step * skip), ..self }
    }
}

/// A rectangle of samples. Each lies where it would in any other region with the same step, to the last bit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleRegion {
    /// In steps from the origin.
    pub first: [f32; 2],
    pub step: [f32; 2],
    pub size: [u32; 2],
    pub footprint: f32,
    pub period: [f32; 2],
}

impl SampleRegion {
    /// Around the origin, with its first and last samples on the edges. A single one lies in the middle.
    pub fn spanning(extent: [f32; 2], size: [u32; 2]) -> Self {
        let step = [0, 1].map(|axis| extent[axis] / (size[axis].max(2) - 1) as f32);
        // A single row or column is as sharp as its samples are close.
        let footprint =
            (0..2).filter(|&axis| size[axis] > 1).map(|axis| step[axis]).reduce(f32::max).unwrap_or(step[0]);
        Self { first: size.map(|count| -((count - 1) as f32) / 2.0), step, size, footprint, period: [0.0; 2] }
    }

    /// By an offset in metres, east and south.
    pub fn moved_by(self, offset: [f32; 2]) -> Self {
        Self { first: [0, 1].map(|axis| self.first[axis] + offset[axis] / self.step[axis]), ..self }
    }

    /// The samples from a corner on. They may reach outside this region.
    pub fn part(&self, corner: [i32; 2], size: [u32; 2]) -> Self {
        Self { first: [0, 1].map(|axis| self.first[axis] + corner[axis] as f32), size, ..*self }
    }

    /// The position of a sample, in metres east and south.
    pub fn position_of(&self, sample: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (f64::from(self.first[axis]) + sample[axis]) * f64::from(self.step[axis]))
    }
}

/// All that a map can show of a Surface or a Material. `shaders/texels.wgsl` writes it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct SurfaceTexel {
    pub albedo: Vec3,
    pub normal: Vec3,
    /// The upward part of the ground's own normal, before the material tilts it.
    pub ground_normal_y: f32,
    pub roughness: f32,
    pub metallic: f32,
    pub occlusion: f32,
    /// The material's own height, from 0 to 1, and the metres that this spans.
    pub relief: f32,
    pub depth: f32,
}

impl Evaluator {
    /// The field over the world, north first, with its channels interleaved. The first and last
    /// samples lie on the world's edges; a single one lies in the middle.
    pub fn sample(&mut self, field: &Field, size: [u32; 2], task: &Task) -> Result<Vec<f32>, EvalError> {
        self.sample_window(field, [0.0; 2], field.world.extent(), size, task)
    }

    /// As [`Self::sample`], over any rectangle, given by its centre and its sides in metres.
    pub fn sample_window(
        &mut self,
        field: &Field,
        centre: [f32; 2],
        extent: [f32; 2],
        size: [u32; 2],
        task: &Task,
    ) -> Result<Vec<f32>, EvalError> {
        self.sample_region(field, SampleRegion::spanning(extent, size).moved_by(centre), task)
    }

    pub fn sample_region(&mut self, field: &Field, region: SampleRegion, task: &Task) -> Result<Vec<f32>, EvalError> {
        let kernel = if region.period == [0.0; 2] { &GRID } else { &TILING_GRID };
        self.gather(field, (kernel, field.channels()), region, task)
    }

    /// Samples every property of a Surface or a Material.
    pub fn texels(&mut self, field: &Field, region: SampleRegion, task: &Task) -> Result<Vec<SurfaceTexel>, EvalError> {
        let numbers = self.gather(field, (&TEXELS, size_of::<SurfaceTexel>() / size_of::<f32>()), region, task)?;
        Ok(bytemuck::cast_slice(&numbers).to_vec())
    }

    fn gather(
        &mut self,
        field: &Field,
        writer: SamplingKernel,
        region: SampleRegion,
        task: &Task,
    ) -> Result<Vec<f32>, EvalError> {
        check_size(region.size[0], region.size[1])?;
        let [width, height] = region.size.map(|count| count as usize);
        let (_, channels) = writer;
        memory::check_grid("a map", region.size, (channels * size_of::<f32>()) as u64)?;
        let across = width.div_ceil(TILE_SIDE);
        let corner = |index: usize| [index % across * TILE_SIDE, index / across * TILE_SIDE];
        let patch = |index| {
            let first = region.part(corner(index).map(|at| at as i32), region.size).first;
            Patch::new(first, region.step, region.footprint, region.period)
        };
        let mut all = vec![0.0; width * height * channels];
        self.patches(field, writer, across * height.div_ceil(TILE_SIDE), patch, task, |index, samples| {
            let [left, top] = corner(index);
            let length = TILE_SIDE.min(width - left) * channels;
            for (line, row) in all.chunks_mut(width * channels).skip(top).zip(samples.chunks(TILE_SIDE * channels)) {
                line[left * channels..][..length].copy_from_slice(&row[..length]);
            }
        })?;
        Ok(all)
    }

    /// A field of one channel as a grid for the CPU's algorithms, which expect finite numbers.
    pub fn grid(&mut self, field: &Field, size: [u32; 2], task: &Task) -> Result<Grid, EvalError> {
        self.grid_of(field, SampleRegion::spanning(field.world.extent(), size), task)
    }

    pub fn grid_of(&mut self, field: &Field, region: SampleRegion, task: &Task) -> Result<Grid, EvalError> {
        Ok(finite_grid(self.sample_region(field, region, task)?, region))
    }

    /// Finite samples on square patches of a lattice that is anchored to the origin. `corners` are in its steps.
    pub fn lattice(
        &mut self,
        field: &Field,
        corners: &[[i32; 2]],
        step: f32,
        footprint: f32,
        task: &Task,
        mut take: impl FnMut(usize, &[f32]),
    ) -> Result<(), EvalError> {
        let patch = |index: usize| Patch::new(corners[index].map(|at| at as f32), [step; 2], footprint, [0.0; 2]);
        self.patches(field, (&GRID, field.channels()), corners.len(), patch, task, |index, samples| {
            take(index, &samples.iter().copied().map(finite).collect::<Vec<_>>())
        })
    }

    pub(super) fn patches(
        &mut self,
        field: &Field,
        (kernel, channels): SamplingKernel,
        count: usize,
        patch: impl Fn(usize) -> Patch,
        task: &Task,
        mut take: impl FnMut(usize, &[f32]),
    ) -> Result<(), EvalError> {
        let numbers = TILE_SIDE * TILE_SIDE * channels;
        DispatchSlicer::new(&self.gpu, 16, MAX_PATCHES).run(count, "Evaluating", task, |range| {
            let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
            let results = self.gpu.buffer("samples", range.len() * numbers * size_of::<f32>(), usage);
            let mut run = |form: fn(Patch) -> Patch, across: u32| {
                let mut patches: Vec<Patch> = range.clone().map(&patch).map(form).collect();
                patches.resize(MAX_PATCHES, Patch::zeroed());
                let patches = self.gpu.buffer_of("patches", &patches, BufferUsages::UNIFORM);
                let resources = Resources::default().with("patches", &patches).with("results", &results);
                self.dispatch(field, kernel, &[&resources], [across, across, range.len() as u32], task)
            };
            if !field.tiled_sources.is_empty() {
                run(Patch::sparse, 1)?;
            }
            run(|patch| patch, WORKGROUPS_ACROSS)?;
            self.gpu.with_mapped(&results, |bytes| {
                range.zip(bytemuck::cast_slice(bytes).chunks(numbers)).for_each(|(index, samples)| take(index, samples))
            })?;
            Ok(())
        })
    }
}

/// NaN becomes 0, and an infinity a very large number.
pub(super) fn finite_grid(mut samples: Vec<f32>, region: SampleRegion) -> Grid {
    samples.iter_mut().for_each(|sample| *sample = finite(*sample));
    Grid::new(region.size[0] as usize, samples)
}

fn finite(sample: f32) -> f32 {
    if sample.is_nan() { 0.0 } else { sample.clamp(-1e15, 1e15) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn a_patch_has_the_shaders_layout() {
        assert_layout!(Patch, "Patch", [CODE.1]; first, step, period, footprint);
    }
}
