//! Draws the trees and the rocks over the ground's pixels.
//!
//! Those large enough to see are listed twice: by the squares of the picture that they touch, nearest first, and by
//! where they lie as the sun sees them. So a ray is marched only through the few crowns that it may meet.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, UVec2, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages};

use super::bins::{array_texture, binned};
use super::land::Land;
use super::mesh::PLACE_FORMAT;
use super::stage::{FRAME, Stage, Uniforms, WORKGROUP};
use super::surfaces::SURFACE_FORMAT;
use super::view::{Frustum, View};
use crate::eval::{EvalError, Evaluator, Pace, Plots, Scatter, Thing};
use crate::gpu::{Binding, Gpu, Routine};
use crate::library::Library;
use crate::task::Task;
use crate::wgsl::{Linker, Scope};

/// Things thin out as their height falls between these, in footprints. By then `part/canopy` stands in for trees.
const FADE: [f32; 2] = [4.0, 7.0];
/// No more than the nearest of them are drawn in one part of a picture.
const MOST_PLOTS: usize = 500;
/// The longest lists, for a square of the picture and for one of the sun's.
const MOST_LISTED: [u32; 2] = [500, 48];
/// As many entries as a texture can hold are shared among the lists.
const MOST_ENTRIES: usize = 24 << 20;

/// Mirrors `Sunward` in `shaders/thicket.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Sunward {
    across: Vec3,
    side: u32,
    up: Vec3,
    casts: u32,
}

pub struct Thicket {
    things: wgpu::TextureView,
    lists: [wgpu::TextureView; 2],
    sunward: wgpu::Buffer,
    /// The ground's, with the things over them.
    pub places: wgpu::TextureView,
    pub surfaces: wgpu::TextureView,
    pace: Pace,
}

/// What is kept from one picture to the next.
#[derive(Default)]
pub struct Forester {
    plots: Plots,
    routine: Option<Routine>,
}

impl Forester {
    /// For a rectangle of the picture. `None` if nothing shows there.
    pub fn thicket(
        &mut self,
        evaluator: &mut Evaluator,
        stage: &Stage,
        land: &Land,
        [corner, size]: [UVec2; 2],
        task: &Task,
    ) -> Result<Option<Thicket>, EvalError> {
        let (view, gpu) = (&stage.view, evaluator.gpu.clone());
        let frustum = view.frustum([corner, corner + size].map(|corner| corner.as_vec2()));
        let footprint_angle = view.pixel_angle() * stage.quality.footprint;
        let mut plots: Vec<(f32, Arc<[Thing]>)> = Vec::new();
        for scatter in stage.scene.scatters.iter() {
            let wanted = plots_in_view(scatter, land, view, &frustum, scatter.tallest / (FADE[0] * footprint_angle));
            let found = self.plots.get(evaluator, scatter, &wanted, task)?;
            plots.extend(found.into_iter().map(|things| (scatter.tallest, things)));
        }
        // Drafts have no cast shadows, and so need nothing that is out of view.
        let (casts, to_sun) = (!stage.quality.is_draft, stage.scene.sun.direction);
        let shadow = if casts { -to_sun / to_sun.y.max(0.2) } else { Vec3::ZERO };
        let shown = |tallest: f32, thing: &Thing| {
            let depth = (thing.foot - view.eye).dot(view.forward);
            // A young tree lasts nearly as far as its elders, until the canopy has come.
            let height =
                if thing.form_name() == "boulder" { 3.0 * thing.height } else { 0.5 * (thing.height + tallest) };
            let least = FADE[0] + (FADE[1] - FADE[0]) * thing.heading.fract();
            let (top, reach) = (thing.foot + Vec3::Y * thing.height, Vec3::splat(1.2 * thing.radius));
            let tip = top + shadow * thing.height;
            (height > least * footprint_angle * depth
                && frustum.touches([thing.foot.min(tip) - reach, top.max(tip) + reach])
                && land.outline.nearest(thing.foot.xz()) == thing.foot.xz())
            .then_some(Thing { foot: thing.foot - view.eye, ..*thing })
        };
        let mut things: Vec<Thing> = plots
            .par_iter()
            .flat_map_iter(|(tallest, things)| things.iter().filter_map(|thing| shown(*tallest, thing)))
            .collect();
        if things.is_empty() {
            return Ok(None);
        }
        things.par_sort_by_cached_key(|thing| nearest(thing).max(0.0).to_bits());

        let squares = size.map(|pixels| pixels.div_ceil(WORKGROUP)).as_ivec2();
        let in_picture = |thing: &Thing| {
            let [first, last] =
                outline_of(thing, view).map(|pixel| ((pixel - corner.as_vec2()) / WORKGROUP as f32).floor().as_ivec2());
            [first.max(IVec2::ZERO), last.min(squares - 1)]
        };
        let by_square = list(&things, squares, MOST_LISTED[0], in_picture);

        let side = if casts { things.len().isqrt().next_power_of_two().clamp(16, 1024) as i32 * 2 } else { 1 };
        let cell = stage.scene.scatters.iter().map(|it| 0.3 * it.tallest).fold(0.0, f32::max);
        let across = to_sun.cross(Vec3::Y).normalize_or(Vec3::X);
        let [across, up] = [across, across.cross(to_sun)].map(|axis| axis / cell);
        let in_sunlight = |thing: &Thing| {
            let [foot, top] = [0.0, thing.height]
                .map(|rise| thing.foot + Vec3::Y * rise)
                .map(|at| Vec2::new(at.dot(across), at.dot(up)));
            let reach = 1.1 * thing.radius * Vec2::new(across.length(), up.xz().length());
            [foot.min(top) - reach, foot.max(top) + reach].map(|at| at.floor().as_ivec2())
        };
        let by_sun = list(if casts { &things } else { &[] }, IVec2::splat(side), MOST_LISTED[1], in_sunlight);

        let target =
            |format| gpu.texture(size.into(), format, TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC);
        Ok(Some(Thicket {
            things: array_texture(&gpu, TextureFormat::Rgba32Uint, things.iter().flat_map(packed).collect()),
            lists: [by_square, by_sun].map(|table| array_texture(&gpu, TextureFormat::R32Uint, table)),
            sunward: gpu
                .buffer_of(&[Sunward { across, side: side as u32, up, casts: casts.into() }], BufferUsages::UNIFORM),
            places: target(PLACE_FORMAT),
            surfaces: target(SURFACE_FORMAT),
            pace: Pace::new((1 << 16) / size.x as usize + 1, usize::MAX),
        }))
    }

    /// Fills the thicket's places and surfaces from the ground's.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        thicket: &mut Thicket,
        mut uniforms: Uniforms,
        ground: [&wgpu::TextureView; 2],
        task: &Task,
    ) -> Result<(), EvalError> {
        let routine = self.routine.get_or_insert_with(|| routine(gpu));
        let Thicket { things, lists: [by_square, by_sun], sunward, places, surfaces, pace } = thicket;
        let textures =
            [ground[0], ground[1], places, surfaces, things, by_square, by_sun].map(BindingResource::TextureView);
        pace.run(uniforms.size.y.div_ceil(WORKGROUP) as usize, "Drawing", task, |bands| {
            uniforms.first_row = bands.start as u32 * WORKGROUP;
            let frame = gpu.buffer_of(&[uniforms], BufferUsages::UNIFORM);
            let resources = [&[frame.as_entire_binding()], &textures[..], &[sunward.as_entire_binding()]].concat();
            routine.run(gpu, &resources, [uniforms.size.x.div_ceil(WORKGROUP), bands.len() as u32]);
            Ok(gpu.wait()?)
        })
    }
}

fn routine(gpu: &Gpu) -> Routine {
    let own = Scope::of(&[
        FRAME,
        ("packing.wgsl", include_str!("shaders/packing.wgsl")),
        ("things.wgsl", include_str!("shaders/things.wgsl")),
        ("thicket.wgsl", include_str!("shaders/thicket.wgsl")),
    ]);
    let library = Library::built_in();
    let mut linker = Linker::new(&[library.common(), &own]);
    let entry = linker.shared("main");
    let (words, write) = (Binding::WORDS, Binding::WriteTexture);
    let bindings = [
        Binding::Uniform,
        Binding::FLOATS,
        words,
        write(PLACE_FORMAT),
        write(SURFACE_FORMAT),
        words,
        words,
        words,
        Binding::Uniform,
    ];
    Routine::new(gpu, linker.finish().text(), &entry, &Vec::from_iter((0..).zip(bindings)))
}

/// Those that come within `reach` of the eye's plane, nearest first.
fn plots_in_view(scatter: &Scatter, land: &Land, view: &View, frustum: &Frustum, reach: f32) -> Vec<IVec2> {
    let side = scatter.plot_side();
    let (middle, rings) = ((view.eye.xz() / side).floor().as_ivec2(), (1.2 * reach / side).ceil().min(40.0) as i32);
    let distance = |plot: IVec2| {
        let corner = plot.as_vec2() * side;
        let places =
            (0..25).map(|at| land.outline.nearest(corner + Vec2::new((at % 5) as f32, (at / 5) as f32) * side / 4.0));
        let (low, high) = places
            .filter_map(|place| land.height_at(place.x, place.y))
            .fold((f32::MAX, f32::MIN), |(low, high), it| (low.min(it), high.max(it)));
        // Room for the ground between those places, for the things themselves, and for their shadows.
        let room = Vec3::new(0.0, 0.25 * (high - low), 0.0) + 2.0 * scatter.tallest;
        let bounds = [corner.extend(low).xzy() - room, (corner + side).extend(high).xzy() + room];
        let depth = (Vec3::select(view.forward.cmpgt(Vec3::ZERO), bounds[0], bounds[1]) - view.eye).dot(view.forward);
        let has_ground = low <= high && land.outline.nearest(corner + side / 2.0).distance(corner + side / 2.0) < side;
        (has_ground && depth < reach && frustum.touches(bounds))
            .then(|| view.eye.distance(view.eye.clamp(bounds[0], bounds[1])))
    };
    let around = (-rings..=rings).flat_map(|z| (-rings..=rings).map(move |x| middle.saturating_add(IVec2::new(x, z))));
    let mut plots: Vec<(f32, IVec2)> = around.filter_map(|plot| Some((distance(plot)?, plot))).collect();
    plots.sort_by(|a, b| a.0.total_cmp(&b.0));
    plots.into_iter().take(MOST_PLOTS).map(|(_, plot)| plot).collect()
}

/// No part of it is nearer to the eye than this. `shaders/thicket.wgsl` works out the same.
fn nearest(thing: &Thing) -> f32 {
    let up = (-thing.foot.y).clamp(0.0, thing.height);
    (thing.foot + Vec3::Y * up).length() - 1.5 * thing.radius
}

/// The corners, in pixels, of a rectangle that holds a thing whose foot is given from the eye.
fn outline_of(thing: &Thing, view: &View) -> [Vec2; 2] {
    let axes = [view.right, -view.up, view.forward];
    let reach = Vec3::from(axes.map(|axis| 1.1 * thing.radius * axis.xz().length()));
    let (mut low, mut high, mut is_ahead) = (Vec2::MAX, Vec2::MIN, false);
    for rise in [-0.4 * thing.radius, thing.height] {
        let centre = Vec3::from(axes.map(|axis| axis.dot(thing.foot + Vec3::Y * rise)));
        let [near, far] = [centre.z - reach.z, centre.z + reach.z].map(|depth| 1.0 / depth.max(1e-3));
        let (first, last) = (centre.xy() - reach.xy(), centre.xy() + reach.xy());
        (low, high) = (low.min(first * near).min(first * far), high.max(last * near).max(last * far));
        is_ahead |= centre.z + reach.z > 0.0;
    }
    // Samples stray half a pixel.
    let [low, high] = [low, high]
        .map(|slope| (slope / view.pixel_angle()).clamp(Vec2::splat(-1e6), Vec2::splat(1e6)) + view.size / 2.0);
    if is_ahead { [low - 0.5, high + 0.5] } else { [Vec2::splat(-1e6); 2] }
}

/// Each thing goes in the bins of a rectangle, first to last, on a grid of this size that wraps round.
fn list(things: &[Thing], size: IVec2, most: u32, rectangle: impl Fn(&Thing) -> [IVec2; 2] + Sync + Send) -> Vec<u32> {
    let rectangles: Vec<[IVec2; 2]> = things.par_iter().map(rectangle).collect();
    let bins = |&[first, last]: &[IVec2; 2]| {
        let (last, start) = (last.min(first.saturating_add(size - 1)), first.rem_euclid(size));
        let wrapped = |at: i32, side: i32| (if at < side { at } else { at - side }) as usize;
        let row = move |y: i32| wrapped(start.y + y, size.y) * size.x as usize;
        (0..last.y - first.y + 1)
            .flat_map(move |y| (0..last.x - first.x + 1).map(move |x| row(y) + wrapped(start.x + x, size.x)))
    };
    let (count, entries) = (
        size.element_product() as usize,
        rectangles.iter().map(|[first, last]| (last - first + 1).clamp(IVec2::ZERO, size).element_product() as usize),
    );
    let most = if entries.sum::<usize>() > MOST_ENTRIES { most.min((MOST_ENTRIES / count) as u32) } else { most };
    binned(count, most, rectangles.iter().map(bins))
}

/// As `shaders/things.wgsl` unpacks it.
fn packed(thing: &Thing) -> [[u32; 4]; 2] {
    let [x, y, z] = thing.foot.to_array().map(f32::to_bits);
    let bytes = |shares: [f32; 4]| u32::from_le_bytes(shares.map(|share| (255.0 * share + 0.5) as u8));
    let tilt = 0.5 + 0.5 * thing.gradient / thing.gradient.extend(1.0).length();
    [
        [x, y, z, thing.height.to_bits() & 0xffff_0000 | thing.radius.to_bits() >> 16],
        [
            bytes(thing.color.sqrt().extend(thing.age).into()),
            bytes([tilt.x, tilt.y, 0.0, 0.0]),
            thing.heading.to_bits(),
            thing.form() as u32,
        ],
    ]
}
