//! Lays out a road: its line on the map, and heights that keep within its steepest grade.

use glam::Vec2;

use super::bends::open_bends;
use super::grade::{fit_within_grade, lowest_above, smoothed};
use super::route::{RouteLimits, find_route};
use super::{Curve, Ground, Line, PathPoint};
use crate::task::{Cancelled, Task};

/// A drawn height counts for this many metres of ground, in widths of the road.
const PIN_WEIGHT: f32 = 1e6;
/// Changes of grade are rounded over this many widths on either side.
const VERTICAL_CURVE: f32 = 3.0;
/// How high it stays above water, in widths.
const CLEARANCE: f32 = 0.2;

pub struct Road {
    pub width: f32,
    /// The tangent of the steepest grade.
    pub grade: f32,
    pub bend_radius: f32,
    pub finds_route: bool,
}

impl Road {
    pub fn lay(&self, points: &[PathPoint], ground: &Ground<'_>, task: &Task) -> Result<Line, Cancelled> {
        let curve = self.plan(points, ground, task)?;
        let along = curve.along();
        let heights = Vec::from_iter(curve.places.iter().map(|&place| ground.height_at(place)));
        let above_water = |&place| ground.water_at(place).map_or(f32::MIN, |level| level + CLEARANCE * self.width);
        let floors = Vec::from_iter(curve.places.iter().map(above_water));
        let pins = curve.pins(points);
        let levels = self.levels(&along, &heights, floors, &pins);
        let missed = curve.knots.iter().zip(points).position(|(&knot, point)| {
            point.height.is_some_and(|height| (levels[knot] - height).abs() > 0.05 * self.width)
        });
        let warning = missed.map(|index| {
            format!("the road cannot reach the height of point {} within its grade and above water", index + 1)
        });
        let half_widths = curve.half_widths(points, self.width);
        Ok(Line::without_depth(curve, &levels, &half_widths, &heights, warning))
    }

    fn plan(&self, points: &[PathPoint], ground: &Ground<'_>, task: &Task) -> Result<Curve, Cancelled> {
        let radius = self.bend_radius.max(self.width);
        let spacing = 0.25 * radius;
        let mut curve = if self.finds_route && points.len() > 1 {
            let limits = RouteLimits { grade: self.grade, width: self.width, bend_radius: radius };
            let mut legs: Vec<Vec<Vec2>> = Vec::new();
            for pair in points.windows(2) {
                let arriving = legs.last().map(|leg| leg[leg.len() - 1] - leg[leg.len() - 2]);
                legs.push(find_route(ground, [pair[0].place, pair[1].place], arriving, &limits, task)?);
            }
            let mut curve = Curve::resampled(&legs, spacing);
            // The lattice's corners are rounded away over about one of its steps.
            let along = curve.along();
            let step = along[along.len() - 1] / legs.iter().map(|leg| leg.len() - 1).sum::<usize>() as f32;
            for axis in 0..2 {
                let rounded = smoothed(&Vec::from_iter(curve.places.iter().map(|it| it[axis])), &along, 1.2 * step);
                curve.places.iter_mut().zip(rounded).for_each(|(place, rounded)| place[axis] = rounded);
            }
            curve
        } else {
            Curve::through(points, false, spacing)
        };
        open_bends(&mut curve.places, radius, task)?;
        Ok(curve)
    }

    /// Every step keeps the slope within the grade: smoothing, and the greater or the lesser of two profiles that do.
    fn levels(&self, along: &[f32], heights: &[f32], floors: Vec<f32>, pins: &[(usize, f32)]) -> Vec<f32> {
        // The margin covers rounding, and the chords that stand in for curves.
        let grade = 0.99 * self.grade;
        let radius = VERTICAL_CURVE * self.width;
        let dry = Vec::from_iter(heights.iter().zip(&floors).map(|(height, &floor)| height.max(floor)));
        let mut targets = smoothed(&dry, along, radius);
        let length_at = |index: usize| along[(index + 1).min(along.len() - 1)] - along[index.saturating_sub(1)];
        let mut weights = Vec::from_iter((0..along.len()).map(|index| (length_at(index) / self.width).max(1e-6)));
        for &(index, height) in pins {
            targets[index] = height;
            weights[index] *= PIN_WEIGHT;
        }
        let fitted = fit_within_grade(&targets, &weights, along, grade);
        let mut levels = smoothed(&fitted, along, radius);
        for &(pin, _) in pins {
            for (level, distance) in levels.iter_mut().zip(along) {
                let allowance = grade * (distance - along[pin]).abs();
                *level = level.clamp(fitted[pin] - allowance, fitted[pin] + allowance);
            }
        }
        let floors = lowest_above(floors, along, grade);
        levels.iter().zip(floors).map(|(level, floor)| level.max(floor)).collect()
    }
}
