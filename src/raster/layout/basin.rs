//! Lays out a lake: an irregular shore along a drawn outline, and the outlet that is least work to dig.

use glam::Vec2;

use super::line::{outward_normals, places_within};
use super::route::Lattice;
use super::strip_tree::distance_to_segment;
use super::{Curve, Ground, Line, PathPoint, Station};
use crate::raster::drainage::Drainage;
use crate::raster::noise::noise_at;
use crate::raster::stream_lines::smooth_line;

const SHORE_PLACES: f32 = 600.0;
/// The gentlest that the outlet falls, past its sill.
const OUTLET_FALL: f32 = 0.01;

pub struct Basin {
    /// Without one, it is a little below most of the ground along the shore.
    pub level: Option<f32>,
    /// How far the shore strays from the outline, from 0 to about 1.
    pub irregularity: f32,
    /// The width of the rim's crest, which is where the outlet's sill lies.
    pub crest: f32,
    pub outlet_width: f32,
    pub longest_outlet: f32,
    pub seed: u32,
}

pub struct LaidBasin {
    pub shore: Line,
    /// The distance from the shore to the middle of the lake.
    pub inradius: f32,
    /// `None` if no lower land is within reach.
    pub outlet: Option<Line>,
}

impl Basin {
    pub fn lay(&self, points: &[PathPoint], ground: &Ground<'_>) -> LaidBasin {
        let places = self.shore(points);
        let mut heights = Vec::from_iter(places.iter().map(|&place| ground.height_at(place)));
        let grounds = heights.clone();
        heights.sort_by(f32::total_cmp);
        let level = self.level.unwrap_or(heights[heights.len() / 5]);
        let station = |(&place, ground)| Station { place, level, ground, ..Station::default() };
        let shore = Line { stations: places.iter().zip(grounds).map(station).collect(), ..Line::default() };
        LaidBasin { shore, inradius: inradius(&places), outlet: self.outlet(&places, level, ground) }
    }

    /// The spline through the points, warped by each octave of noise in two steps. No step is strong enough to fold
    /// the map, so the shore cannot cross itself.
    fn shore(&self, points: &[PathPoint]) -> Vec<Vec2> {
        let sides = points.iter().zip(points.iter().cycle().skip(1));
        let perimeter: f32 = sides.map(|(from, to)| from.place.distance(to.place)).sum();
        let curve = Curve::through(points, true, perimeter / SHORE_PLACES);
        let size = inradius(&curve.places);
        let warp = |place: Vec2, octave: u32| {
            let wavelength = 1.1 * size * 0.47f32.powi(octave as i32);
            // The noise moves with the outline, so that a lake keeps its shape when it is dragged.
            let noise =
                |salt| noise_at((place - points[0].place) / wavelength + 0.37, self.seed.wrapping_mul(16) ^ salt);
            place + 0.2 * self.irregularity * wavelength * Vec2::new(noise(2 * octave), noise(2 * octave + 1))
        };
        curve.places.iter().map(|&place| (0..10).map(|step| step / 2).fold(place, warp)).collect()
    }

    /// The way from the shore to lower land that cuts through the least ground. It prefers land that drains away.
    fn outlet(&self, shore: &[Vec2], level: f32, ground: &Ground<'_>) -> Option<Line> {
        let lattice = Lattice::around(shore, self.longest_outlet, ground, 0.5 * ground.cell_size());
        let to_shore = |place: Vec2| distance_to_outline(place, shore, 4);
        let normals = outward_normals(shore);
        let is_outside = |place: Vec2| {
            let apart = |&index: &usize| shore[index].distance_squared(place).to_bits();
            (0..shore.len()).step_by(2).min_by_key(apart).is_some_and(|at| normals[at].dot(place - shore[at]) > 0.0)
        };
        let signed = |place: Vec2| if is_outside(place) { to_shore(place) } else { -to_shore(place) };
        let distances = Vec::from_iter(lattice.places().map(signed));
        let heights = Vec::from_iter(lattice.places().map(|place| ground.height_at(place)));
        let mut spill_levels = ground.heights.clone();
        let spacing = ground.heights.spacing(ground.extent);
        Drainage::new(ground.heights, spacing, f32::MIN, 0).fill(&mut spill_levels, |_, _| 0.0);
        let drained = Ground { heights: &spill_levels, ..*ground };
        let spills = Vec::from_iter(lattice.places().map(|place| drained.height_at(place)));

        let cost = |_, cell: usize, next: usize| {
            let length = lattice.place_of(cell).distance(lattice.place_of(next));
            let is_allowed = (0.0..self.longest_outlet).contains(&distances[next]);
            let cut = (heights[next] - level).max(0.0) / self.outlet_width;
            if is_allowed { length * (1.0 + 2.0 * cut + cut * cut) } else { f32::INFINITY }
        };
        // Of the places that are all low enough, the lowest is a little cheaper to start from.
        let mut by_height = Vec::from_iter(shore.iter().map(|&place| lattice.cell_at(place)));
        by_height.sort_by(|&a, &b| heights[a].total_cmp(&heights[b]));
        let low_count = by_height.partition_point(|&cell| heights[cell] < level);
        let starts = &by_height[..if low_count > 0 { 1 } else { by_height.len() }];
        let cells = [&spills, &heights].into_iter().find_map(|levels| {
            let is_goal = |cell: usize| {
                distances[cell] > 2.0 * self.crest && levels[cell] < level - OUTLET_FALL * distances[cell]
            };
            lattice.cheapest_path(starts, 2, is_goal, cost)
        })?;

        let first = lattice.place_of(cells[0]);
        let nearest = (0..shore.len()).min_by_key(|&index| shore[index].distance_squared(first).to_bits())?;
        let inside = shore[nearest] - normals[nearest] * self.outlet_width;
        let places = [inside].into_iter().chain(cells.iter().map(|&cell| lattice.place_of(cell)));
        let mut curve = Curve::resampled(&[places.collect()], (0.5 * self.outlet_width).min(0.5 * self.crest));
        smooth_line(&mut curve.places, 12);
        let along = curve.along();
        let last = along.len() - 1;
        let sill = curve.places.iter().rposition(|&place| signed(place) < self.crest).unwrap_or(0);
        let end_level = ground.height_at(curve.places[last]).min(level);
        let station = |(&place, distance): (&Vec2, &f32)| {
            let share = ((distance - along[sill]) / (along[last] - along[sill]).max(1e-20)).clamp(0.0, 1.0);
            // It falls no faster than the rim's outer slope, which it then leaves alone.
            let fall = (share * (level - end_level)).min(0.15 * (distance - along[sill]).max(0.0));
            let half_width = 0.5 * self.outlet_width;
            Station { place, level: level - fall, half_width, depth: 0.0, ground: ground.height_at(place) }
        };
        Some(Line { stations: curve.places.iter().zip(&along).map(station).collect(), ..Line::default() })
    }
}

/// The distance to a closed line, taken as sides that each span `stride` of its own.
fn distance_to_outline(place: Vec2, outline: &[Vec2], stride: usize) -> f32 {
    let last = outline.len() - 1;
    let side = |index: usize| distance_to_segment(place, outline[index], outline[(index + stride).min(last)]);
    (0..last).step_by(stride).map(side).fold(f32::MAX, f32::min)
}

/// The radius of about the largest circle within a closed line.
fn inradius(outline: &[Vec2]) -> f32 {
    places_within(outline).into_iter().map(|place| distance_to_outline(place, outline, 1)).fold(1e-3, f32::max)
}
