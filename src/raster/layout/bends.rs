//! Opens a line's tight bends to a least radius, by position-based relaxation.
//!
//! On a circle of that radius, two places are a known chord apart for the arc between them. Any pair that is closer is
//! pushed apart. So a sharp V becomes a hairpin, whose two legs keep a diameter from each other.

use std::f32::consts::PI;

use glam::Vec2;

use super::path::distances_along;
use crate::raster::stream_lines::smooth_line;
use crate::task::{Cancelled, Task};

const MAX_ROUNDS: usize = 200;
/// Places that are further apart along the line than this many radii may cross, as a drawn loop does.
const LONGEST_ARC: f32 = 12.0;
const MAX_PARTNERS: usize = 100;

/// The two ends stay where they are.
pub fn open_bends(places: &mut [Vec2], radius: f32, task: &Task) -> Result<(), Cancelled> {
    let last = places.len() - 1;
    for round in 0..MAX_ROUNDS {
        task.progress("Opening bends", round as f32 / MAX_ROUNDS as f32)?;
        let along = distances_along(places);
        let mut pushes = vec![Vec2::ZERO; places.len()];
        let mut counts = vec![1.0f32; places.len()];
        let mut worst = 0.0f32;
        for first in 0..last {
            let near = (first + 2..=last).take_while(|&second| along[second] - along[first] < LONGEST_ARC * radius);
            for second in near.take(MAX_PARTNERS) {
                let chord = 2.0 * radius * (0.5 * ((along[second] - along[first]) / radius).min(PI)).sin();
                let apart = places[second] - places[first];
                let lack = chord - apart.length();
                if lack > 0.0 {
                    let sideways = (places[first + 1] - places[first]).normalize_or_zero().perp();
                    let push = lack * apart.try_normalize().unwrap_or(sideways);
                    pushes[first] -= push;
                    pushes[second] += push;
                    counts[first] += 1.0;
                    counts[second] += 1.0;
                    worst = worst.max(lack / chord);
                }
            }
        }
        if worst < 0.004 {
            break;
        }
        for (push, count) in pushes.iter_mut().zip(&counts) {
            *push *= 0.7 / count;
        }
        pushes[0] = Vec2::ZERO;
        pushes[last] = Vec2::ZERO;
        smooth_line(&mut pushes, 1);
        // Where it is being pushed, its curvature is evened out too. Unlike plain smoothing, that does not shrink a bend.
        let bend = |index: usize| match index {
            _ if index == 0 || index == last => Vec2::ZERO,
            _ => places[index - 1].midpoint(places[index + 1]) - places[index],
        };
        for index in (1..last).filter(|&index| counts[index - 1..=index + 1].iter().any(|&count| count > 1.0)) {
            pushes[index] += 0.35 * (bend(index) - bend(index - 1).midpoint(bend(index + 1)));
        }
        for (place, push) in places.iter_mut().zip(pushes) {
            *place += push;
        }
    }
    Ok(())
}
