//! Finds the trees and rocks that are large enough to see in a window, or that cast a shadow into it.

use glam::{IVec2, Vec2, Vec3, Vec3Swizzles};

use crate::eval::{ChunkCache, EvalError, Instance, ScatterField};
use crate::render::element::ElementView;
use crate::render::pass::RenderContext;
use crate::render::terrain::TerrainQuadtree;
use crate::render::view::{Frustum, View};

/// Instances thin out as their height falls between these, in footprints. By then `part/canopy` stands in for trees.
const FADE: [f32; 2] = [4.0, 7.0];
/// No more than this many chunks, the nearest, are drawn in one part of a picture.
const MAX_CHUNKS: usize = 500;

#[derive(Default)]
pub struct VisibleInstances {
    pub trees: Vec<Instance>,
    pub rocks: Vec<Instance>,
}

/// A real-time frame leaves out the chunks that have not been placed yet, and asks for them.
pub fn visible_instances(
    context: &mut RenderContext,
    chunks: &ChunkCache,
    ElementView { scene, view, quality, window, .. }: ElementView<'_>,
    land: &TerrainQuadtree,
) -> Result<VisibleInstances, EvalError> {
    let frustum = view.frustum(window.corners());
    let footprint_angle = view.pixel_angle() * quality.footprint;
    let to_sun = scene.sun.direction;
    let shadow = -to_sun / to_sun.y.max(0.2);
    let mut visible = VisibleInstances::default();
    for (scatter, kind) in scene.scatters.iter().zip(["first scatter", "second scatter"]) {
        let wanted = chunks_in_view(scatter, land, view, &frustum, scatter.tallest / (FADE[0] * footprint_angle));
        let placed = match context.is_real_time() {
            true => Vec::from_iter(wanted.iter().filter_map(|&chunk| chunks.cached(scatter, chunk))),
            false => chunks.get(&mut context.evaluator, scatter, &wanted, &context.task.quiet())?,
        };
        if placed.len() < wanted.len() {
            let (chunks, scatter) = (chunks.clone(), scatter.clone());
            context.load(kind, move |it| chunks.get(&mut it.evaluator, &scatter, &wanted, &it.task).map(drop))?;
        }
        for instance in placed.iter().flat_map(|instances| instances.iter()) {
            let is_rock = instance.is_rock();
            // A young tree lasts nearly as far as its elders, until the canopy has come.
            let height = if is_rock { 3.0 * instance.height } else { 0.5 * (instance.height + scatter.tallest) };
            let least = FADE[0] + (FADE[1] - FADE[0]) * (instance.heading - instance.heading as i32 as f32);
            if height <= least * footprint_angle * (instance.base - view.eye).dot(view.forward) {
                continue;
            }
            // In a draft trees cast no shadows, and so none is needed that is out of view.
            let top = instance.base + Vec3::Y * instance.height;
            let tip = if is_rock || !quality.is_draft { top + shadow * instance.height } else { top };
            let reach = Vec3::splat(1.2 * instance.radius);
            if frustum.touches([instance.base.min(tip) - reach, top.max(tip) + reach])
                && land.bounds.nearest(instance.base.xz()) == instance.base.xz()
            {
                if is_rock { &mut visible.rocks } else { &mut visible.trees }.push(*instance);
            }
        }
    }
    Ok(visible)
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
        // Most chunks lie to one side, whatever their height.
        let margin = 2.0 * scatter.tallest;
        let column = [
            (corner - margin).extend(view.eye.y - 2.0 * reach),
            (corner + side + margin).extend(view.eye.y + 2.0 * reach),
        ];
        if !frustum.touches(column.map(Vec3Swizzles::xzy))
            || view.eye.xz().distance(corner + side / 2.0) > 1.2 * reach + side
        {
            return None;
        }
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
