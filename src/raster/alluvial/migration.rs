//! Meander migration (Howard and Knutson 1984; Paris et al. 2023).
//!
//! Each point of a centre line moves outwards by a weighted mean of the curvature upstream of it, less its own. So
//! bends grow and travel downstream, until the neck of a loop closes and leaves it as an oxbow lake.

use std::collections::HashMap;

use glam::IVec2;

use super::valleys::{RiverPoint, Valleys, normal_at, resampled};
use crate::raster::hash::hash_to_unit;

/// The distance between points, and that over which a bend's influence decays downstream, in widths.
const GAP: f32 = 0.7;
const MEMORY: f32 = 1.5;
/// The weight of the curvature upstream, against -1 for a point's own.
const UPSTREAM_WEIGHT: f32 = 2.5;
/// How far a point moves in a step, in widths, on a bend whose radius is one width.
const RATE: f32 = 0.13;
/// A neck is cut off once it is this many widths across, if its loop has this many points.
const NECK: f32 = 1.4;
const LOOP_POINTS: usize = 14;

pub struct Meander<'a> {
    pub valleys: &'a Valleys,
    pub line: Vec<RiverPoint>,
    /// The loops that have been cut off, the oldest first.
    pub oxbows: Vec<Vec<RiverPoint>>,
}

impl<'a> Meander<'a> {
    pub fn new(valleys: &'a Valleys, line: &[RiverPoint], seed: u32) -> Self {
        let mut line = resampled(line, |point| GAP * scale(valleys, point));
        // A straight line would stay straight.
        for index in 1..line.len() - 1 {
            let nudge = (hash_to_unit(index, seed) - 0.5) * line[index].width * valleys.floor_at(line[index].position);
            let normal = normal_at(&line, index);
            line[index].position += nudge * normal;
        }
        Self { valleys, line, oxbows: Vec::new() }
    }

    pub fn step(&mut self) {
        let Self { valleys, line, .. } = self;
        let kept = (-GAP / MEMORY).exp();
        let mut upstream = 0.0;
        let mut moved = line.clone();
        for (index, [before, here, after]) in (1..).zip(line.array_windows()) {
            let width = scale(valleys, here);
            let turn = (here.position - before.position)
                .normalize_or_zero()
                .perp_dot((after.position - here.position).normalize_or_zero());
            let curvature = turn / GAP;
            upstream = kept * upstream + (1.0 - kept) * curvature;
            let shift =
                -RATE * width * (UPSTREAM_WEIGHT * upstream - curvature).clamp(-1.0, 1.0) * normal_at(line, index);
            // The river stops where its outer bank would meet the valley's side, and is pinned at both of its ends.
            let bank = here.position + width * shift.normalize_or_zero();
            let from_end = index.min(line.len() - 1 - index) as f32;
            moved[index].position += shift * valleys.floor_at(bank) * (from_end / 8.0).min(1.0);
        }
        self.line = resampled(&moved, |point| GAP * scale(valleys, point));
    }

    /// Cuts off every loop whose neck has closed.
    pub fn cut_off(&mut self) {
        let widest = self.line.iter().fold(0.0, |most: f32, point| most.max(scale(self.valleys, point)));
        let bin_of = |point: &RiverPoint| (point.position / (NECK * widest)).floor().as_ivec2();
        let mut bins = HashMap::<IVec2, Vec<usize>>::new();
        for (index, point) in self.line.iter().enumerate() {
            bins.entry(bin_of(point)).or_default().push(index);
        }
        let mut shorter = Vec::new();
        let mut index = 0;
        while let Some(&point) = self.line.get(index) {
            shorter.push(point);
            let around = (0..9).filter_map(|bin| bins.get(&(bin_of(&point) + IVec2::new(bin % 3 - 1, bin / 3 - 1))));
            let is_across_neck = |&other: &usize| {
                other > index + LOOP_POINTS
                    && point.position.distance(self.line[other].position) < NECK * scale(self.valleys, &point)
            };
            let next = around.flatten().copied().filter(is_across_neck).max();
            self.oxbows.extend(next.map(|next| self.line[index..next].to_vec()));
            index = next.unwrap_or(index + 1);
        }
        self.line = shorter;
    }
}

/// The width by which a river bends. One that is narrower than a cell bends as if it were not.
fn scale(valleys: &Valleys, point: &RiverPoint) -> f32 {
    point.width.max(valleys.spacing[0])
}
