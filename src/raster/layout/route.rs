//! Finds least-cost paths over the ground with Dijkstra's algorithm.
//!
//! A road's steps go in 48 directions, so that it can cross a steep slope at a gentle grade (Galin et al. 2010).
//! Switchbacks follow from the costs: a step that is too steep costs more than the detour, and a turn costs enough to
//! keep the legs long.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{IVec2, Vec2};

use super::Ground;
use crate::task::{Cancelled, Task};

/// The cells along the longer side of the area that is searched for a road.
const MAX_CELLS: f32 = 220.0;
const LONGEST_STEP: i32 = 4;

/// A square lattice over part of the world.
pub struct Lattice {
    corner: Vec2,
    spacing: f32,
    size: IVec2,
}

impl Lattice {
    /// Covers these places and a margin around them. The margin stops at the world's edge.
    pub fn around(places: &[Vec2], margin: f32, ground: &Ground<'_>, finest: f32) -> Self {
        let half = 0.5 * Vec2::from(ground.extent);
        let low = places.iter().copied().fold(Vec2::MAX, Vec2::min);
        let high = places.iter().copied().fold(Vec2::MIN, Vec2::max);
        let corner = (low - margin).max(-half).min(low);
        let sides = (high + margin).min(half).max(high) - corner;
        let spacing = finest.max(sides.max_element() / MAX_CELLS).max(1e-6);
        Self { corner, spacing, size: (sides / spacing).as_ivec2() + 1 }
    }

    pub fn places(&self) -> impl Iterator<Item = Vec2> {
        (0..self.size.element_product() as usize).map(|cell| self.place_of(cell))
    }

    pub fn place_of(&self, cell: usize) -> Vec2 {
        self.corner + self.coordinates_of(cell).as_vec2() * self.spacing
    }

    pub fn cell_at(&self, place: Vec2) -> usize {
        let at = ((place - self.corner) / self.spacing).round().as_ivec2().clamp(IVec2::ZERO, self.size - 1);
        (at.y * self.size.x + at.x) as usize
    }

    fn coordinates_of(&self, cell: usize) -> IVec2 {
        IVec2::new(cell as i32 % self.size.x, cell as i32 / self.size.x)
    }

    /// The cells of the cheapest path from any start to any goal. `cost` is given the cell before a step, if there is
    /// one, and the step's two ends. A step of infinite cost is never taken.
    pub fn cheapest_path(
        &self,
        starts: &[usize],
        longest_step: i32,
        is_goal: impl Fn(usize) -> bool,
        cost: impl Fn(Option<usize>, usize, usize) -> f32,
    ) -> Option<Vec<usize>> {
        let range = -longest_step..=longest_step;
        let offsets = range.clone().flat_map(|y| range.clone().map(move |x| IVec2::new(x, y)));
        let is_shortest = |step: &IVec2| (2..=longest_step).all(|divisor| *step % divisor != IVec2::ZERO);
        let steps = Vec::from_iter(offsets.filter(|&step| step != IVec2::ZERO).filter(is_shortest));
        let mut totals = vec![f32::INFINITY; self.size.element_product() as usize];
        let mut before = vec![None; totals.len()];
        // The bits of positive floats sort as the floats do.
        let mut queue = BinaryHeap::from_iter(starts.iter().map(|&cell| Reverse((0u32, cell))));
        starts.iter().for_each(|&cell| totals[cell] = 0.0);
        while let Some(Reverse((bits, cell))) = queue.pop() {
            if bits > totals[cell].to_bits() {
                continue;
            }
            if is_goal(cell) {
                let mut path = Vec::from_iter(std::iter::successors(Some(cell), |&cell| before[cell]));
                path.reverse();
                return Some(path);
            }
            let ends = steps.iter().map(|&step| self.coordinates_of(cell) + step);
            for end in ends.filter(|end| end.cmpge(IVec2::ZERO).all() && end.cmplt(self.size).all()) {
                let next = (end.y * self.size.x + end.x) as usize;
                if totals[next] <= totals[cell] {
                    continue;
                }
                let total = totals[cell] + cost(before[cell], cell, next);
                if total < totals[next] {
                    totals[next] = total;
                    before[next] = Some(cell);
                    queue.push(Reverse((total.to_bits(), next)));
                }
            }
        }
        None
    }
}

/// What a road's route must respect.
pub struct RouteLimits {
    /// The tangent of the steepest grade.
    pub grade: f32,
    pub width: f32,
    pub bend_radius: f32,
}

/// A polyline from one place to another. `arriving` is the direction in which the road reaches the first.
pub fn find_route(
    ground: &Ground<'_>,
    [from, to]: [Vec2; 2],
    arriving: Option<Vec2>,
    limits: &RouteLimits,
    task: &Task,
) -> Result<Vec<Vec2>, Cancelled> {
    task.progress("Finding a route", 0.0)?;
    // Rounding the corners shortens the route, so it is planned a little gentler than it may be.
    let grade = (0.85 * limits.grade).max(1e-3);
    let climb = (ground.height_at(to) - ground.height_at(from)).abs();
    let margin = (0.6 * from.distance(to)).max(0.25 * climb / grade).min(3.0 * from.distance(to));
    let lattice = Lattice::around(&[from, to], margin, ground, limits.width);
    // Bumps that are smaller than a step are cut through, so they are averaged away.
    let mean_height = |place: Vec2| {
        let around = [Vec2::X, Vec2::Y, -Vec2::X, -Vec2::Y, Vec2::ZERO];
        around.map(|offset| ground.height_at(place + offset * lattice.spacing)).iter().sum::<f32>() / 5.0
    };
    let heights = Vec::from_iter(lattice.places().map(mean_height));
    let hardship = |place: Vec2| {
        let water = if ground.water_at(place).is_some() { 40.0 } else { 0.0 };
        1.0 + water + 3.0 * ground.slope_at(place, 2.0 * lattice.spacing).powi(2)
    };
    let hardships = Vec::from_iter(lattice.places().map(hardship));
    let cost = |before: Option<usize>, cell: usize, next: usize| {
        let start = lattice.place_of(cell);
        let step = lattice.place_of(next) - start;
        let length = step.length();
        let middle = lattice.cell_at(start + 0.5 * step);
        let hump = (heights[middle] - 0.5 * (heights[cell] + heights[next])).abs().min(0.1 * length);
        let steepness = ((heights[next] - heights[cell]).abs() + 0.2 * hump) / (length * grade);
        let excess = (steepness - 1.0).max(0.0);
        let climbing = 0.3 * steepness.min(1.0).powi(2) + excess * (12.0 + 2.0 * excess);
        let heading = before.map(|before| start - lattice.place_of(before)).or(arriving);
        let turn = heading.map_or(0.0, |heading| 1.0 - heading.normalize_or_zero().dot(step) / length);
        let hardship = (hardships[cell] + 2.0 * hardships[middle] + hardships[next]) / 4.0;
        length * (hardship + climbing)
            + turn * 10.0 * limits.bend_radius.max(lattice.spacing) * hardships[cell].min(4.0)
    };
    let goal = lattice.cell_at(to);
    let cells = lattice.cheapest_path(&[lattice.cell_at(from)], LONGEST_STEP, |cell| cell == goal, cost);
    let cells = cells.unwrap_or_default();
    let between = cells.iter().skip(1).take(cells.len().saturating_sub(2)).map(|&cell| lattice.place_of(cell));
    Ok([from].into_iter().chain(between).chain([to]).collect())
}
