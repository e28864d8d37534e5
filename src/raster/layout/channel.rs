//! Lays out a river along a drawn line: a little meander, and a water level that never rises.
//!
//! The level is the lowest ground met so far, so a hill in the way is cut through. Where the line crosses water that is
//! there already, it takes that water's level, which is how a river leaves a lake and a tributary joins.

use std::f32::consts::TAU;

use glam::Vec2;

use super::path::line_noise;
use super::{Curve, Ground, Line, PathPoint, Station};
use crate::raster::falloff::smoothstep;

/// Meanders are about 11 widths long (Leopold and Wolman 1960).
const MEANDER_LENGTH: f32 = 11.0;
const LEAST_FALL: f32 = 5e-4;
const STEEPEST_FALL: f32 = 0.7;
/// The share of its depth that it has on the sill of a lake, so that its bed does not drain the lake.
const SILL_DEPTH: f32 = 0.15;

pub struct Channel {
    pub width: f32,
    pub depth: f32,
    /// How far it swings from the drawn line, in widths.
    pub meander: f32,
    pub seed: u32,
}

impl Channel {
    /// How far the banks stand above the water. The node's WGSL has the same.
    fn freeboard(&self) -> f32 {
        0.3 * self.depth
    }

    pub fn lay(&self, points: &[PathPoint], ground: &Ground<'_>) -> Line {
        let mut points = points.to_vec();
        let mouth = points.len() - 1;
        points[mouth].place = self.nearest_water(points[mouth].place, ground);
        let mut curve = Curve::through(&points, false, 0.4 * self.width);
        let half_widths = self.wander(&mut curve, &points);
        let along = curve.along();
        let lowest_across = |index: usize| {
            let bank = curve.right_at(index) * half_widths[index];
            [-bank, Vec2::ZERO, bank].map(|aside| ground.height_at(curve.places[index] + aside)).into_iter()
        };
        let heights = Vec::from_iter((0..along.len()).map(|index| lowest_across(index).fold(f32::MAX, f32::min)));
        let waters = Vec::from_iter(curve.places.iter().map(|&place| ground.water_at(place)));
        let mut wanted = held_beside(&waters, &along, self.width + ground.cell_size());
        for (index, height) in curve.pins(&points) {
            wanted[index] = Some(height);
        }
        let levels = self.levels(&along, &heights, &wanted, ground.sea_level);
        let climb = wanted.iter().zip(&levels).position(|(wanted, level)| {
            wanted.is_some_and(|wanted| wanted > level + self.depth.max(0.5 * ground.cell_size()))
        });
        let warning = climb.map(|index| {
            let point = curve.knots.partition_point(|&knot| knot < index).min(mouth) + 1;
            format!("the river would have to climb at point {point}; it runs from its first point to its last")
        });
        let sills = Vec::from_iter((1..along.len()).filter(|&at| waters[at - 1].is_some() && waters[at].is_none()));
        let station = |index: usize| {
            let to_sill = sills.iter().map(|&sill| (along[index] - along[sill]).abs()).fold(f32::MAX, f32::min);
            let share = SILL_DEPTH + (1.0 - SILL_DEPTH) * smoothstep(self.width, 4.0 * self.width, to_sill);
            Station {
                place: curve.places[index],
                level: levels[index],
                half_width: half_widths[index],
                depth: self.depth * share * (2.0 * half_widths[index] / self.width).powf(0.3),
                ground: heights[index],
            }
        };
        Line { stations: (0..along.len()).map(station).collect(), knots: curve.knots, warning }
    }

    /// A mouth that is drawn just short of other water is moved into it.
    fn nearest_water(&self, mouth: Vec2, ground: &Ground<'_>) -> Vec2 {
        let reach = 2.0 * self.width + ground.cell_size();
        let ring = |ring: u8| {
            let radius = reach * f32::from(ring) / 8.0;
            let around = (0..32u8).map(|step| mouth + radius * Vec2::from_angle(TAU * f32::from(step) / 32.0));
            let is_deep = |&place: &Vec2| ground.water_at(place).is_some_and(|level| level > ground.height_at(place));
            around.filter(is_deep).min_by(|&a, &b| ground.height_at(a).total_cmp(&ground.height_at(b)))
        };
        (0..=8).find_map(ring).unwrap_or(mouth)
    }

    /// Swings the curve from side to side. Returns its half widths, which vary too.
    fn wander(&self, curve: &mut Curve, points: &[PathPoint]) -> Vec<f32> {
        let along = curve.along();
        let length = along[along.len() - 1];
        let mut half_widths = curve.half_widths(points, self.width);
        let rights = Vec::from_iter((0..along.len()).map(|index| curve.right_at(index)));
        let mut bends = 0.0;
        for (index, half_width) in half_widths.iter_mut().enumerate() {
            let width = 2.0 * *half_width;
            let wavelength = MEANDER_LENGTH * width * (1.0 + 0.25 * self.meander);
            bends += (along[index] - along[index.saturating_sub(1)]) / wavelength;
            let noise = |frequency: f32, salt: u32| line_noise(frequency * bends, self.seed.wrapping_mul(8) ^ salt);
            let swing = (0.65 + 0.35 * noise(0.9, 1)) * (TAU * (bends + 0.4 * noise(0.7, 2))).sin();
            let ends = smoothstep(0.0, 0.4 * wavelength, along[index].min(length - along[index]));
            curve.places[index] += rights[index] * self.meander * width * ends * swing;
            *half_width *= 1.0 + self.meander.min(0.4) * (0.3 * noise(2.3, 3) + 0.12 * noise(7.0, 4));
        }
        half_widths
    }

    /// `wanted` holds the drawn heights and the levels of other water. Of two that would climb, the earlier wins.
    fn levels(&self, along: &[f32], heights: &[f32], wanted: &[Option<f32>], sea_level: Option<f32>) -> Vec<f32> {
        let count = along.len();
        let step = |index: usize| along[index] - along[index.saturating_sub(1)];
        let mut lowest = f32::MAX;
        let fixed = Vec::from_iter(wanted.iter().map(|&wanted| {
            lowest = lowest.min(wanted?);
            Some(lowest)
        }));
        // Upstream of a fixed level it can be no lower than that.
        let mut floors = vec![sea_level.unwrap_or(f32::MIN).min(lowest); count + 1];
        for index in (0..count).rev() {
            floors[index] = fixed[index].unwrap_or(floors[index + 1]);
        }
        let mut level = f32::MAX;
        let mut levels = Vec::from_iter((0..count).map(|index| {
            let falling = (level - LEAST_FALL * step(index)).min(heights[index] - self.freeboard());
            level = fixed[index].unwrap_or(falling.max(floors[index]));
            level
        }));
        for index in (0..count - 1).rev().filter(|&index| fixed[index].is_none()) {
            levels[index] = levels[index].min(levels[index + 1] + STEEPEST_FALL * step(index + 1));
        }
        // Averaging neighbours rounds the steps, and keeps a falling line falling.
        for _ in 0..6 {
            let before = levels.clone();
            for index in (1..count - 1).filter(|&index| fixed[index].is_none()) {
                let mean = 0.5 * before[index] + 0.25 * (before[index - 1] + before[index + 1]);
                levels[index] = mean.min(levels[index - 1]);
            }
        }
        levels
    }
}

/// Extends each stretch of water by `reach` along the line, since a river that crosses a shore at a slant still has one
/// bank in that water when its middle is out.
fn held_beside(waters: &[Option<f32>], along: &[f32], reach: f32) -> Vec<Option<f32>> {
    let held = |index: usize| {
        let is_near = |&other: &usize| (along[other] - along[index]).abs() < reach;
        let behind = (0..=index).rev().take_while(is_near).find_map(|other| waters[other]);
        behind.or_else(|| (index..along.len()).take_while(is_near).find_map(|other| waters[other]))
    };
    (0..along.len()).map(held).collect()
}
