//! Bins the trees of a view, and runs the pass that ray-marches them over the G-buffer.
//!
//! They are binned twice: into screen tiles, nearest first, and into a grid in light space for shadow rays. So a ray is
//! marched only through the few crowns that it may meet.

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;
use wgpu::TextureFormat;

use super::bins::{array_texture, binned};
use crate::eval::{EvalError, Instance};
use crate::gpu::Target;
use crate::render::element::ElementView;
use crate::render::gbuffer::{GEOMETRY, SURFACES};
use crate::render::pass::{PassRecorder, PassShader, RenderContext, WORKGROUP, pass_shader};
use crate::render::view::View;

static MARCH: PassShader =
    pass_shader!("trees", ["scatter/grain.wgsl", "scatter/shapes.wgsl", "scatter/ray_march.wgsl"]);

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

pub struct TreeBins {
    instances: Target,
    screen_bins: Target,
    light_bins: Target,
    light_grid: LightGrid,
}

impl TreeBins {
    pub fn new(context: &mut RenderContext, mut instances: Vec<Instance>, at: ElementView<'_>) -> Self {
        let ElementView { scene, view, quality, window, .. } = at;
        instances.iter_mut().for_each(|instance| instance.base = view.offset_to(instance.base));
        instances.par_sort_by_cached_key(|instance| nearest(instance).max(0.0).to_bits());

        let squares = window.size.map(|pixels| pixels.div_ceil(WORKGROUP)).as_ivec2();
        let in_picture = |instance: &Instance| {
            let [first, last] = screen_bounds(instance, view)
                .map(|pixel| ((pixel - window.corner.as_vec2()) / WORKGROUP as f32).floor().as_ivec2());
            [first.max(IVec2::ZERO), last.min(squares - 1)]
        };
        let screen_bins = list(&instances, squares, MAX_PER_SCREEN_TILE, in_picture);

        let casts = !quality.is_draft;
        let to_sun = scene.sun.direction;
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

        let packed = instances.iter().flat_map(packed).collect();
        Self {
            instances: array_texture(context, "tree instances", TextureFormat::Rgba32Uint, packed),
            screen_bins: array_texture(context, "tree screen bins", TextureFormat::R32Uint, screen_bins),
            light_bins: array_texture(context, "tree light bins", TextureFormat::R32Uint, light_bins),
            light_grid: LightGrid { across, side: side as u32, up, padding: 0 },
        }
    }

    /// Replaces the G-buffer with a copy that has the trees drawn over it.
    pub fn draw(&self, passes: &mut PassRecorder<'_>) -> Result<(), EvalError> {
        let pass = passes.compute(&MARCH).slow().with("instances", &*self.instances);
        let pass = pass.with("screen_bins", &*self.screen_bins).with("light_bins", &*self.light_bins);
        pass.with_uniform("light_grid", &self.light_grid).writes(GEOMETRY).writes(SURFACES).run()
    }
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
