//! A line that has been fitted to the land, as stations along it, and its table for shaders.

use glam::Vec2;

use super::path::{Curve, distances_along};
use super::strip_tree::{LineTable, Strip, distance_to_segment};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Station {
    pub place: Vec2,
    /// The height of the road, the water, the pad or the crest.
    pub level: f32,
    pub half_width: f32,
    /// Of the water.
    pub depth: f32,
    /// The height of the land before the work.
    pub ground: f32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Line {
    /// At least two. A closed line ends where it began.
    pub stations: Vec<Station>,
    /// For each drawn point of a path, the index of its station.
    pub knots: Vec<usize>,
    /// What the artist should know about the fit.
    pub warning: Option<String>,
}

impl Line {
    /// A line with no bed below it. The slices have a value for each of the curve's places.
    pub(super) fn without_depth(
        curve: Curve,
        levels: &[f32],
        half_widths: &[f32],
        ground: &[f32],
        warning: Option<String>,
    ) -> Self {
        let station = |index: usize| Station {
            place: curve.places[index],
            level: levels[index],
            half_width: half_widths[index],
            depth: 0.0,
            ground: ground[index],
        };
        Self { stations: (0..levels.len()).map(station).collect(), knots: curve.knots, warning }
    }

    pub fn along(&self) -> Vec<f32> {
        distances_along(&self.places())
    }

    pub(super) fn places(&self) -> Vec<Vec2> {
        self.stations.iter().map(|station| station.place).collect()
    }

    /// The distance from the line's edge at which a bank has become twice as steep as it began. Banks steepen so that
    /// they meet any hillside, and this keeps that from showing on those of the usual height.
    fn steepening_length(&self, size: f32) -> f32 {
        let deepest = self.stations.iter().map(|station| (station.level - station.ground).abs()).fold(0.0, f32::max);
        (6.0 * size + 4.0 * deepest).max(1e-3)
    }

    /// `size` is the width of what the line stands for, which sets the scale of its banks and of the detail that is
    /// kept. `extra` is for the node's own use.
    pub fn table(&self, size: f32, extra: f32) -> LineTable {
        let along = self.along();
        let kept = self.simplified(&along, 0.002 * size);
        let stations = Vec::from_iter(kept.iter().map(|&index| self.stations[index]));
        let places = Vec::from_iter(stations.iter().map(|station| station.place));
        let leaf = |pair: &[Station]| Strip {
            places: [pair[0].place, pair[0].place, pair[1].place],
            half_width: pair[0].half_width.max(pair[1].half_width),
            levels: [pair[0].level.min(pair[1].level), pair[0].level.max(pair[1].level)],
        };
        let extras = kept.iter().zip(&stations).zip(outward_normals(&places));
        let extras = extras.map(|((&index, station), normal)| [along[index], station.depth, normal.x, normal.y]);
        let widest = stations.iter().map(|station| station.half_width).fold(0.0, f32::max);
        LineTable::new(
            stations.iter().map(|it| [it.place.x, it.place.y, it.level, it.half_width]).collect(),
            [self.steepening_length(size), widest, extra],
            &Vec::from_iter(stations.windows(2).map(leaf)),
            &Vec::from_iter(extras),
        )
    }

    /// The indices of the stations that the Douglas-Peucker algorithm keeps, judging all their numbers together.
    fn simplified(&self, along: &[f32], tolerance: f32) -> Vec<usize> {
        let mut kept = vec![0];
        let mut ends = vec![self.stations.len() - 1];
        while let Some(&end) = ends.last() {
            let start = kept[kept.len() - 1];
            let from = self.stations[start];
            let to = self.stations[end];
            let error = |index: usize| {
                let station = self.stations[index];
                let share = (along[index] - along[start]) / (along[end] - along[start]).max(1e-20);
                let off = |of: fn(&Station) -> f32| (of(&from) + share * (of(&to) - of(&from)) - of(&station)).abs();
                // A kink in height shows sooner than one on the map.
                let upright = 4.0 * off(|it| it.level) + off(|it| it.depth);
                distance_to_segment(station.place, from.place, to.place) + off(|it| it.half_width) + upright
            };
            match (start + 1..end).map(|index| (error(index), index)).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((worst, index)) if worst > tolerance => ends.push(index),
                _ => kept.extend(ends.pop()),
            }
        }
        kept
    }
}

/// Twice the area of a closed line, positive if it runs clockwise on a map.
fn doubled_area(places: &[Vec2]) -> f32 {
    places.windows(2).map(|pair| (pair[0] - places[0]).perp_dot(pair[1] - places[0])).sum()
}

/// At each place of a closed line, the bisector of its two sides' outward normals.
pub(super) fn outward_normals(places: &[Vec2]) -> Vec<Vec2> {
    let outwards = -doubled_area(places).signum();
    let sides = places.len() - 1;
    let side = |index: usize| (places[index % sides + 1] - places[index % sides]).normalize_or_zero().perp();
    (0..=sides).map(|index| outwards * (side(index + sides - 1) + side(index)).normalize_or_zero()).collect()
}

/// The centres of a 32×32 lattice that lie within a closed line, by the even-odd rule.
pub(super) fn places_within(outline: &[Vec2]) -> Vec<Vec2> {
    const SIDE: usize = 32;
    let low = outline.iter().copied().fold(Vec2::MAX, Vec2::min);
    let high = outline.iter().copied().fold(Vec2::MIN, Vec2::max);
    let centre = |index: usize| (Vec2::new((index % SIDE) as f32, (index / SIDE) as f32) + 0.5) / SIDE as f32;
    let is_within = |place: &Vec2| {
        let crosses = |pair: &&[Vec2]| {
            let [from, to] = [pair[0] - *place, pair[1] - *place];
            (from.y > 0.0) != (to.y > 0.0) && (from.perp_dot(to) > 0.0) == (to.y > from.y)
        };
        outline.windows(2).filter(crosses).count() % 2 == 1
    };
    (0..SIDE * SIDE).map(|index| low + (high - low) * centre(index)).filter(is_within).collect()
}
