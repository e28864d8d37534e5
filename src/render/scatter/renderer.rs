//! Culls and bins the trees and rocks of a view, and runs the pass that ray-marches them.
//!
//! Instances that are large enough to see are binned twice: into screen tiles, nearest first, and into a grid in light
//! space for shadow rays. So a ray is marched only through the few crowns that it may meet.

use std::sync::{Arc, LazyLock};

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, UVec2, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::bins::{array_texture, binned};
use crate::eval::{ChunkCache, DispatchSlicer, EvalError, Evaluator, Instance, ScatterField};
use crate::gpu::{ComputePipeline, Gpu, Resources};
use crate::render::gbuffer::GBuffer;
use crate::render::pass::{PACKED_FORMAT, POSITION_FORMAT, WORKGROUP, link, shaders, slicer_for};
use crate::render::quality::Quality;
use crate::render::scene::Scene;
use crate::render::terrain::TerrainQuadtree;
use crate::render::view::{FrameUniforms, Frustum, View};
use crate::task::Task;
use crate::wgsl::SharedScope;

static CODE: LazyLock<SharedScope> = shaders!("gbuffer/packing.wgsl", "scatter/shapes.wgsl", "scatter/ray_march.wgsl");

/// Instances thin out as their height falls between these, in footprints. By then `part/canopy` stands in for trees.
const FADE: [f32; 2] = [4.0, 7.0];
/// No more than this many chunks, the nearest, are drawn in one part of a picture.
const MAX_CHUNKS: usize = 500;
const MAX_PER_SCREEN_TILE: u32 = 500;
const MAX_PER_LIGHT_BIN: u32 = 48;
/// As many entries as a texture can hold are shared among the lists.
const MAX_ENTRIES: usize = 24 << 20;

/// Mirrors `LightGrid` in `scatter/ray_march.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct LightGrid {
    across: Vec3,
    side: u32,
    up: Vec3,
    padding: u32,
}

pub struct InstanceBins {
    instances: wgpu::TextureView,
    screen_bins: wgpu::TextureView,
    light_bins: wgpu::TextureView,
    light_grid: wgpu::Buffer,
    /// The ground's G-buffer, with the instances drawn over it.
    pub positions: wgpu::TextureView,
    pub surfaces: wgpu::TextureView,
    slicer: DispatchSlicer,
}

/// The view that instances are binned for.
pub struct ScatterView<'a> {
    pub scene: &'a Scene,
    pub view: &'a View,
    pub quality: &'a Quality,
    pub land: &'a TerrainQuadtree,
}

/// What is kept from one picture to the next.
#[derive(Default)]
pub struct ScatterRenderer {
    chunks: ChunkCache,
    pipeline: Option<ComputePipeline>,
}

impl ScatterRenderer {
    /// Bins the instances for a rectangle of the picture. `None` if none shows there.
    pub fn bin_instances(
        &mut self,
        evaluator: &mut Evaluator,
        ScatterView { scene, view, quality, land }: ScatterView<'_>,
        [corner, size]: [UVec2; 2],
        task: &Task,
    ) -> Result<Option<InstanceBins>, EvalError> {
        let gpu = evaluator.gpu.clone();
        let frustum = view.frustum([corner, corner + size].map(|corner| corner.as_vec2()));
        let footprint_angle = view.pixel_angle() * quality.footprint;
        let mut chunks: Vec<(f32, Arc<[Instance]>)> = Vec::new();
        for scatter in scene.scatters.iter() {
            let wanted = chunks_in_view(scatter, land, view, &frustum, scatter.tallest / (FADE[0] * footprint_angle));
            let found = self.chunks.get(evaluator, scatter, &wanted, task)?;
            chunks.extend(found.into_iter().map(|instances| (scatter.tallest, instances)));
        }
        // Drafts have no cast shadows, and so need nothing that is out of view.
        let casts = !quality.is_draft;
        let to_sun = scene.sun.direction;
        let shadow = if casts { -to_sun / to_sun.y.max(0.2) } else { Vec3::ZERO };
        let shown = |tallest: f32, instance: &Instance| {
            let depth = (instance.base - view.eye).dot(view.forward);
            // A young tree lasts nearly as far as its elders, until the canopy has come.
            let height = if instance.form_name() == "boulder" {
                3.0 * instance.height
            } else {
                0.5 * (instance.height + tallest)
            };
            let least = FADE[0] + (FADE[1] - FADE[0]) * instance.heading.fract();
            let top = instance.base + Vec3::Y * instance.height;
            let reach = Vec3::splat(1.2 * instance.radius);
            let tip = top + shadow * instance.height;
            (height > least * footprint_angle * depth
                && frustum.touches([instance.base.min(tip) - reach, top.max(tip) + reach])
                && land.bounds.nearest(instance.base.xz()) == instance.base.xz())
            .then_some(Instance { base: instance.base - view.eye, ..*instance })
        };
        let mut instances: Vec<Instance> = chunks
            .par_iter()
            .flat_map_iter(|(tallest, instances)| instances.iter().filter_map(|instance| shown(*tallest, instance)))
            .collect();
        if instances.is_empty() {
            return Ok(None);
        }
        instances.par_sort_by_cached_key(|instance| nearest(instance).max(0.0).to_bits());

        let squares = size.map(|pixels| pixels.div_ceil(WORKGROUP)).as_ivec2();
        let in_picture = |instance: &Instance| {
            let [first, last] = screen_bounds(instance, view)
                .map(|pixel| ((pixel - corner.as_vec2()) / WORKGROUP as f32).floor().as_ivec2());
            [first.max(IVec2::ZERO), last.min(squares - 1)]
        };
        let screen_bins = list(&instances, squares, MAX_PER_SCREEN_TILE, in_picture);

        let side = if casts { instances.len().isqrt().next_power_of_two().clamp(16, 1024) as i32 * 2 } else { 1 };
        let cell = scene.scatters.iter().map(|it| 0.3 * it.tallest).fold(0.0, f32::max);
        let across = to_sun.cross(Vec3::Y).normalize_or(Vec3::X);
        let [across, up] = [across, across.cross(to_sun)].map(|axis| axis / cell);
        let in_sunlight = |instance: &Instance| {
            let [foot, top] = [0.0, instance.height]
                .map(|rise| instance.base + Vec3::Y * rise)
                .map(|at| Vec2::new(at.dot(across), at.dot(up)));
            let reach = 1.1 * instance.radius * Vec2::new(across.length(), up.xz().length());
            [foot.min(top) - reach, foot.max(top) + reach].map(|at| at.floor().as_ivec2())
        };
        let light_bins = list(if casts { &instances } else { &[] }, IVec2::splat(side), MAX_PER_LIGHT_BIN, in_sunlight);

        let target =
            |format| gpu.texture(size.into(), format, TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC);
        Ok(Some(InstanceBins {
            instances: array_texture(&gpu, TextureFormat::Rgba32Uint, instances.iter().flat_map(packed).collect()),
            screen_bins: array_texture(&gpu, TextureFormat::R32Uint, screen_bins),
            light_bins: array_texture(&gpu, TextureFormat::R32Uint, light_bins),
            light_grid: gpu
                .buffer_of(&[LightGrid { across, side: side as u32, up, padding: 0 }], BufferUsages::UNIFORM),
            positions: target(POSITION_FORMAT),
            surfaces: target(PACKED_FORMAT),
            slicer: slicer_for(size.x, 16),
        }))
    }

    /// Fills the bins' own G-buffer from the ground's.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        instance_bins: &mut InstanceBins,
        mut uniforms: FrameUniforms,
        ground: GBuffer<'_>,
        task: &Task,
    ) -> Result<(), EvalError> {
        let pipeline = match &mut self.pipeline {
            Some(pipeline) => pipeline,
            empty => empty.insert(ComputePipeline::new(gpu, link(&CODE, &["main"]), "main")?),
        };
        let resources = Resources::default()
            .texture("ground_positions", ground.positions)
            .texture("ground_surfaces", ground.surfaces)
            .texture("positions", &instance_bins.positions)
            .texture("surfaces", &instance_bins.surfaces)
            .texture("instances", &instance_bins.instances)
            .texture("screen_bins", &instance_bins.screen_bins)
            .texture("light_bins", &instance_bins.light_bins)
            .buffer("light_grid", &instance_bins.light_grid);
        instance_bins.slicer.run(uniforms.size.y.div_ceil(WORKGROUP) as usize, "Drawing", task, |bands| {
            uniforms.first_row = bands.start as u32 * WORKGROUP;
            let frame = gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM);
            let workgroups = [uniforms.size.x.div_ceil(WORKGROUP), bands.len() as u32, 1];
            pipeline.dispatch(gpu, &resources.clone().buffer("frame", &frame), workgroups)?;
            Ok(gpu.wait()?)
        })
    }
}

/// The chunks that come within `reach` of the eye's plane, nearest first.
fn chunks_in_view(
    scatter: &ScatterField,
    land: &TerrainQuadtree,
    view: &View,
    frustum: &Frustum,
    reach: f32,
) -> Vec<IVec2> {
    let side = scatter.chunk_side();
    let middle = (view.eye.xz() / side).floor().as_ivec2();
    let rings = (1.2 * reach / side).ceil().min(40.0) as i32;
    let distance = |chunk: IVec2| {
        let corner = chunk.as_vec2() * side;
        let positions =
            (0..25).map(|at| land.bounds.nearest(corner + Vec2::new((at % 5) as f32, (at / 5) as f32) * side / 4.0));
        let (low, high) = positions
            .filter_map(|place| land.height_at(place.x, place.y))
            .fold((f32::MAX, f32::MIN), |(low, high), it| (low.min(it), high.max(it)));
        // Room for the ground between those places, for the instances themselves, and for their shadows.
        let room = Vec3::new(0.0, 0.25 * (high - low), 0.0) + 2.0 * scatter.tallest;
        let bounds = [corner.extend(low).xzy() - room, (corner + side).extend(high).xzy() + room];
        let depth = (Vec3::select(view.forward.cmpgt(Vec3::ZERO), bounds[0], bounds[1]) - view.eye).dot(view.forward);
        let has_ground = low <= high && land.bounds.nearest(corner + side / 2.0).distance(corner + side / 2.0) < side;
        (has_ground && depth < reach && frustum.touches(bounds))
            .then(|| view.eye.distance(view.eye.clamp(bounds[0], bounds[1])))
    };
    let around = (-rings..=rings).flat_map(|z| (-rings..=rings).map(move |x| middle.saturating_add(IVec2::new(x, z))));
    let mut chunks: Vec<(f32, IVec2)> = around.filter_map(|chunk| Some((distance(chunk)?, chunk))).collect();
    chunks.sort_by(|a, b| a.0.total_cmp(&b.0));
    chunks.into_iter().take(MAX_CHUNKS).map(|(_, chunk)| chunk).collect()
}

/// No part of the instance is nearer to the eye than this. `scatter/ray_march.wgsl` works out the same.
fn nearest(instance: &Instance) -> f32 {
    let up = (-instance.base.y).clamp(0.0, instance.height);
    (instance.base + Vec3::Y * up).length() - 1.5 * instance.radius
}

/// The corners, in pixels, of a rectangle that holds an instance whose foot is given from the eye.
fn screen_bounds(instance: &Instance, view: &View) -> [Vec2; 2] {
    let axes = [view.right, -view.up, view.forward];
    let reach = Vec3::from(axes.map(|axis| 1.1 * instance.radius * axis.xz().length()));
    let mut low = Vec2::MAX;
    let mut high = Vec2::MIN;
    let mut is_ahead = false;
    for rise in [-0.4 * instance.radius, instance.height] {
        let centre = Vec3::from(axes.map(|axis| axis.dot(instance.base + Vec3::Y * rise)));
        let [near, far] = [centre.z - reach.z, centre.z + reach.z].map(|depth| 1.0 / depth.max(1e-3));
        let first = centre.xy() - reach.xy();
        let last = centre.xy() + reach.xy();
        low = low.min(first * near).min(first * far);
        high = high.max(last * near).max(last * far);
        is_ahead |= centre.z + reach.z > 0.0;
    }
    // Samples stray half a pixel.
    let [low, high] = [low, high]
        .map(|slope| (slope / view.pixel_angle()).clamp(Vec2::splat(-1e6), Vec2::splat(1e6)) + view.size / 2.0);
    if is_ahead { [low - 0.5, high + 0.5] } else { [Vec2::splat(-1e6); 2] }
}

/// Each instance goes in the bins of a rectangle, first to last, on a grid of this size that wraps round.
fn list(
    instances: &[Instance],
    size: IVec2,
    most: u32,
    rectangle: impl Fn(&Instance) -> [IVec2; 2] + Sync + Send,
) -> Vec<u32> {
    let rectangles: Vec<[IVec2; 2]> = instances.par_iter().map(rectangle).collect();
    let bins = |&[first, last]: &[IVec2; 2]| {
        let last = last.min(first.saturating_add(size - 1));
        let start = first.rem_euclid(size);
        let wrapped = |at: i32, side: i32| (if at < side { at } else { at - side }) as usize;
        let row = move |y: i32| wrapped(start.y + y, size.y) * size.x as usize;
        (0..last.y - first.y + 1)
            .flat_map(move |y| (0..last.x - first.x + 1).map(move |x| row(y) + wrapped(start.x + x, size.x)))
    };
    let count = size.element_product() as usize;
    let entries =
        rectangles.iter().map(|[first, last]| (last - first + 1).clamp(IVec2::ZERO, size).element_product() as usize);
    let most = if entries.sum::<usize>() > MAX_ENTRIES { most.min((MAX_ENTRIES / count) as u32) } else { most };
    binned(count, most, rectangles.iter().map(bins))
}

/// An instance in 256 bits, as `shapes.wgsl` unpacks it.
fn packed(instance: &Instance) -> [[u32; 4]; 2] {
    let [x, y, z] = instance.base.to_array().map(f32::to_bits);
    let bytes = |shares: [f32; 4]| u32::from_le_bytes(shares.map(|share| (255.0 * share + 0.5) as u8));
    let tilt = 0.5 + 0.5 * instance.gradient / instance.gradient.extend(1.0).length();
    [
        [x, y, z, instance.height.to_bits() & 0xffff_0000 | instance.radius.to_bits() >> 16],
        [
            bytes(instance.color.sqrt().extend(instance.age).into()),
            bytes([tilt.x, tilt.y, 0.0, 0.0]),
            instance.heading.to_bits(),
            instance.form() as u32,
        ],
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn the_light_grid_has_the_shaders_layout() {
        assert_layout!(LightGrid, "LightGrid", [include_str!("ray_march.wgsl")]; across, side, up);
    }
}
