//! Far shadows and a draft's sky occlusion, from horizon maps that are swept on the CPU in cascades around the eye.
//!
//! Each cascade's heights come from the mesh's own blocks, lowered by the Earth's curvature, and its horizon takes in
//! the land beyond it from the wider cascades.

use std::f32::consts::FRAC_PI_2;

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};
use half::f16;
use wgpu::{TextureFormat, TextureUsages};

use crate::cache::ContentKey;
use crate::eval::EvalError;
use crate::gpu::{Target, TextureDescriptor};
use crate::raster::{self, Grid, Surroundings};
use crate::render::pass::{PassRecorder, RenderContext};
use crate::render::quality::Quality;
use crate::render::scene::Scene;
use crate::render::settings::Sun;
use crate::render::terrain::TerrainQuadtree;
use crate::render::view::{BOUNCE_STRIDE, HorizonCascades, SKY_STRIDE, View};

/// The water's level is sampled at this many places across each cascade, and at most at so many if it varies.
const LEVEL_SIDE: usize = 64;
const FINE_LEVEL_SIDE: usize = 513;
/// The tops of shadows are worked out at every other sample. `horizon_map.wgsl` has this too.
const TOP_STRIDE: usize = 2;
/// Ground out of view is coarse, so a map serves until the camera has turned by the angle with this cosine.
const LEAST_ALIGNMENT: f32 = 0.9;

pub struct HorizonMap {
    /// See [`Self::key_of`].
    pub key: ContentKey,
    pub cascades: HorizonCascades,
    forward: Vec3,
    /// The slope up to the horizon, looking towards the sun. It holds for any height of the sun.
    slopes: Target,
    /// The share of the sky that each place sees.
    sky_visibility: Target,
    /// Where anything stands on the ground: the heights of the umbra's and the penumbra's tops.
    shadow_tops: Option<Target>,
    /// A draft has none.
    pub relief: Option<CascadeRelief>,
}

/// The cascades' ground, for tracing the sky's occlusion.
pub struct CascadeRelief {
    /// Of the ground or of any water over it, lowered by the curvature.
    pub heights: Target,
    /// The dry ground at every [`BOUNCE_STRIDE`]th sample, with its footprint. The cascades lie one below another.
    pub points: Vec<Vec4>,
}

impl HorizonMap {
    /// The content key of all that a map depends on but its view.
    pub fn key_of(scene: &Scene) -> ContentKey {
        let sun = (!scene.scatters.is_empty()).then(|| [scene.sun.direction.y, scene.sun.radius].map(f32::to_bits));
        ContentKey::of((scene.shadow_key(), scene.sun.bearing().as_ivec2(), sun))
    }

    /// Whether a draft can use it in place of a new one with these cascades.
    pub fn suits(&self, view: &View, wanted: &HorizonCascades) -> bool {
        self.cascades.can_replace(wanted) && self.forward.dot(view.forward) > LEAST_ALIGNMENT
    }

    /// Where there is water, its surface takes the place of the ground.
    pub fn new(
        context: &mut RenderContext,
        scene: &Scene,
        (view, quality): (&View, &Quality),
        cascades: HorizonCascades,
        land: &TerrainQuadtree,
    ) -> Result<Self, EvalError> {
        let cells = cascades.cells as usize;
        let to_sun = scene.sun.bearing().into();
        let [mut slopes, mut sky_visibility, mut shadow_tops] = [(); 3].map(|()| Vec::new());
        let mut points = Vec::new();
        // From the widest in, so that the land beyond each is known.
        let mut wider: Vec<CascadeHeights> = Vec::new();
        for cascade in (0..cascades.count as usize).rev() {
            context.task.progress("Lighting the land", wider.len() as f32 / cascades.count as f32)?;
            let corner = cascades.corner_of(cascade);
            let step = cascades.step_of(cascade);
            let extent = [step * cells as f32; 2];
            let dry = land.resampled(corner, step, cells + 1);
            let levels = water_levels(context, scene, corner, extent, cells)?;
            let place = |x: usize, y: usize| corner + Vec2::new(x as f32, y as f32) * step;
            let drop = |x, y| view.curvature * place(x, y).distance_squared(view.eye.xz());
            let scale = levels.as_ref().map_or(0, |levels| levels.width() - 1) as f32 / cells as f32;
            let heights = Grid::from_fn(dry.size(), |x, y| {
                let level = levels.as_ref().map(|levels| levels.bilinear(x as f32 * scale, y as f32 * scale));
                dry[[x, y]].max(level.unwrap_or(f32::MIN)) - drop(x, y)
            });
            let beyond = |stride: usize, fineness: usize| {
                let wider = &wider;
                let step = step * stride as f32;
                move |edge: [f32; 2], towards: [f32; 2]| {
                    section(wider, corner + Vec2::from(edge) * step, towards.into(), step, fineness as f32)
                }
            };
            let every =
                |stride: usize| Grid::from_fn([cells / stride + 1; 2], |x, y| heights[[x * stride, y * stride]]);

            // A far ridge's crest can fall between two steps, which shortens its shadow by as much.
            let fineness = if quality.is_draft { cells / 12 } else { cells / 3 };
            let horizon = raster::horizon_within(&heights, extent, to_sun, &beyond(1, fineness));
            slopes.push(to_half_floats(horizon.map(|slope| slope.clamp(-1.0, 100.0)).cells()));
            let directions = if cells < 400 { 6 } else { 12 };
            let task = &context.task.quiet();
            let open = raster::sky_view_within(&every(SKY_STRIDE), extent, directions, &beyond(SKY_STRIDE, 3), task)?;
            sky_visibility.push(to_half_floats(open.cells()));
            if !scene.scatters.is_empty() {
                let tops = shadow_tops_of(&every(TOP_STRIDE), extent, &scene.sun, &beyond(TOP_STRIDE, cells / 24));
                let in_steps = tops.map(|top| ((top - view.eye.y) / step).clamp(-6e4, 6e4));
                shadow_tops.push(to_half_floats(&Vec::from_iter(in_steps)));
            }
            if !quality.is_draft {
                let sparse = (0..=cells).step_by(BOUNCE_STRIDE);
                let samples = sparse.clone().flat_map(|y| sparse.clone().map(move |x| (x, y)));
                let point = |(x, y)| place(x, y).extend(dry[[x, y]] - drop(x, y)).xzy();
                points.push(Vec::from_iter(samples.map(|at| point(at).extend(step * BOUNCE_STRIDE as f32))));
            }
            wider.push(CascadeHeights { corner, step, heights });
        }

        let mut upload = |label, format, stride: usize, layers: Vec<&[u8]>| {
            let side = (cells / stride + 1) as u32;
            let descriptor = TextureDescriptor::new(label, [side; 2], format, TextureUsages::COPY_DST);
            let target = context.encoder.target(descriptor.with_layers(layers.len()));
            (0..).zip(layers.iter().rev()).for_each(|(layer, bytes)| context.gpu().write_layer(&target, layer, bytes));
            target
        };
        fn bytes(layers: &[Vec<f16>]) -> Vec<&[u8]> {
            layers.iter().map(|layer| bytemuck::cast_slice(layer)).collect()
        }
        let heights = wider.iter().map(|cascade| bytemuck::cast_slice(cascade.heights.cells())).collect();
        Ok(Self {
            key: Self::key_of(scene),
            cascades,
            forward: view.forward,
            slopes: upload("horizon slopes", TextureFormat::R16Float, 1, bytes(&slopes)),
            sky_visibility: upload("sky visibility", TextureFormat::R16Float, SKY_STRIDE, bytes(&sky_visibility)),
            shadow_tops: (!shadow_tops.is_empty())
                .then(|| upload("shadow tops", TextureFormat::Rg16Float, TOP_STRIDE, bytes(&shadow_tops))),
            relief: (!quality.is_draft).then(|| CascadeRelief {
                heights: upload("cascade heights", TextureFormat::R32Float, 1, heights),
                points: points.into_iter().rev().flatten().collect(),
            }),
        })
    }

    pub fn publish(&self, passes: &mut PassRecorder<'_>) {
        passes.publish("horizon_slopes", &*self.slopes);
        passes.publish("sky_visibility", &*self.sky_visibility);
        let none = passes.context.placeholder(TextureFormat::Rg16Float, true);
        passes.publish("shadow_tops", self.shadow_tops.as_deref().unwrap_or(&none));
        if self.shadow_tops.is_none() {
            passes.disable("HAS_SHADOW_TOPS");
        }
        self.relief.iter().for_each(|relief| passes.publish("cascade_heights", &*relief.heights));
    }
}

fn water_levels(
    context: &mut RenderContext,
    scene: &Scene,
    corner: Vec2,
    extent: [f32; 2],
    cells: usize,
) -> Result<Option<Grid>, EvalError> {
    let Some((water, _)) = &scene.water else { return Ok(None) };
    let middle = (corner + extent[0] / 2.0).into();
    let mut sampled = |side: usize| -> Result<Grid, EvalError> {
        let numbers =
            context.evaluator.sample_window(water, middle, extent, [side as u32; 2], &context.task.quiet())?;
        Ok(Grid::new(side, numbers.into_iter().step_by(water.channels()).collect()))
    };
    let coarse = sampled(LEVEL_SIDE)?;
    // A river that only the odd sample meets would stand in patches, which shadow the rest of it.
    let is_level = coarse.cells().iter().all(|&level| level == coarse[0]);
    Ok(Some(if is_level { coarse } else { sampled(FINE_LEVEL_SIDE.min(cells + 1))? }))
}

/// For each sample in turn, the heights above which the top of the sun's disc is seen, and all of it.
fn shadow_tops_of(
    heights: &Grid,
    extent: [f32; 2],
    sun: &Sun,
    beyond: &Surroundings<'_>,
) -> impl Iterator<Item = f32> + use<> {
    let [umbra, penumbra] = [sun.radius, -sun.radius].map(|offset| {
        let slope = (sun.direction.y.asin() + offset).clamp(-1.0, FRAC_PI_2 - 0.01).tan();
        raster::shadow_tops_within(heights, extent, sun.bearing().into(), slope, beyond)
    });
    (0..umbra.cells().len()).flat_map(move |cell| [umbra.cells()[cell], penumbra.cells()[cell]])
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
fn section(mut cascades: &[CascadeHeights], from: Vec2, towards: Vec2, step: f32, fineness: f32) -> Vec<(f32, f32)> {
    let mut points = Vec::new();
    let mut distance = 2.0 * step;
    while let [wider @ .., finest] = cascades {
        match finest.height_at(from + towards * distance) {
            Some(height) => {
                points.push((distance, height));
                distance += finest.step.max(distance / fineness);
            }
            None => cascades = wider,
        }
    }
    points
}

/// Half floats, which every GPU can interpolate.
fn to_half_floats(numbers: &[f32]) -> Vec<f16> {
    half::vec::HalfFloatVecExt::from_f32_slice(numbers)
}
