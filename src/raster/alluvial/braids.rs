//! Splits a river into braided threads, which wander across a belt of gravel and leave lens-shaped bars between them.

use glam::FloatExt;

use super::valleys::{RiverPoint, Valleys, normal_at, resampled};
use crate::raster::falloff::smoothstep;
use crate::raster::hash::hash_to_unit;
use crate::raster::stream_lines::smooth_line;

/// The points on a line for each width of its belt.
const POINTS_PER_BELT: f32 = 12.0;

pub struct Braid {
    /// The belt's centre line, with the belt's own width.
    pub belt: Vec<RiverPoint>,
    pub threads: Vec<Vec<RiverPoint>>,
}

impl Braid {
    /// The belt is `belt_widths` times as wide as a single channel would be, where the valley's floor has room.
    pub fn new(valleys: &Valleys, line: &[RiverPoint], belt_widths: f32, threads: usize, seed: u32) -> Self {
        let gap = |point: &RiverPoint| (belt_widths * point.width / POINTS_PER_BELT).max(0.5 * valleys.spacing[0]);
        let mut line = resampled(line, gap);
        let mut positions = Vec::from_iter(line.iter().map(|point| point.position));
        smooth_line(&mut positions, 60);
        for (point, smooth) in line.iter_mut().zip(positions) {
            point.position =
                point.position.lerp(smooth, valleys.floor_at(smooth).min(valleys.floor_at(point.position)));
        }
        let [left, right] = [-1f32, 1.0].map(|side| {
            let room = |index: usize| {
                let RiverPoint { position, width, .. } = line[index];
                let width = width * (0.6 + 0.7 * noise(index as f32 / POINTS_PER_BELT, seed ^ side.to_bits()));
                let reach = |step: u8| side * 0.5 * belt_widths * width * f32::from(step) / 16.0;
                let is_floor = |&reach: &f32| valleys.floor_at(position + reach * normal_at(&line, index)) > 0.4;
                (0..=16).map(reach).take_while(is_floor).last().unwrap_or(0.0) * smoothstep(0.0, 12.0, index as f32)
            };
            let mut rooms = Vec::from_iter((0..line.len()).map(room));
            smooth_line(&mut rooms, 16);
            rooms
        });
        let across = |index: usize, share: f32| {
            line[index].position + left[index].lerp(right[index], share) * normal_at(&line, index)
        };

        let belt = (0..line.len()).map(|index| RiverPoint {
            position: across(index, 0.5),
            width: right[index] - left[index] + line[index].width,
            ..line[index]
        });
        let thread = |number: usize| {
            let seed = seed.wrapping_add(3 * number as u32);
            // Each thread is smaller than the last, and bends more often.
            let size = 0.6 / (1.0 + 0.6 * number as f32);
            let wavelength = POINTS_PER_BELT * (0.7 + 1.2 * size);
            let point = |index: usize| {
                let along = index as f32 / wavelength;
                let wander = 0.8 * noise(along, seed) + 0.2 * noise(2.7 * along, seed.wrapping_add(1));
                let share = smoothstep(0.08, 0.92, wander);
                // Where the belt narrows, the threads gather into one channel of the full width.
                let freedom = smoothstep(0.0, 2.0 * line[index].width, right[index] - left[index]);
                let swelling = 0.5 + noise(1.7 * along, seed.wrapping_add(2));
                RiverPoint {
                    position: across(index, share),
                    // A thread that was narrower than a cell would break up.
                    width: (line[index].width * 1f32.lerp(size * swelling, freedom)).max(1.2 * valleys.spacing[0]),
                    depth: line[index].depth * 1f32.lerp(size, freedom),
                }
            };
            (0..line.len()).map(point).collect()
        };
        Self { belt: belt.collect(), threads: (0..threads).map(thread).collect() }
    }
}

/// Smooth value noise along a line, from 0 to 1.
fn noise(along: f32, seed: u32) -> f32 {
    let shifted = along + hash_to_unit(0, !seed);
    let knot = shifted as usize;
    hash_to_unit(knot, seed).lerp(hash_to_unit(knot + 1, seed), smoothstep(0.0, 1.0, shifted.fract()))
}
