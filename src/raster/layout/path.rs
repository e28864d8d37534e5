//! The points that an artist draws, and the smooth curves through them.

use glam::Vec2;

use super::strip_tree::{LineTable, Strip};
use crate::raster::noise::noise_at;

/// A curve has about this many places at most, besides one for each drawn point.
const MAX_PLACES: f32 = 2000.0;
/// Each span of a spline is measured as this many straight pieces.
const SPAN_PIECES: usize = 24;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PathPoint {
    /// East and south, in metres.
    pub place: Vec2,
    pub height: Option<f32>,
    pub width: Option<f32>,
}

/// A line as closely spaced places. A closed one ends where it began.
pub struct Curve {
    pub places: Vec<Vec2>,
    /// For each drawn point, the index of its place.
    pub knots: Vec<usize>,
}

impl Curve {
    /// A centripetal Catmull-Rom spline, which passes through its points and makes no loop between two of them.
    pub fn through(points: &[PathPoint], is_closed: bool, spacing: f32) -> Self {
        let count = points.len() as isize;
        let place = |index: isize| match index {
            _ if is_closed || count == 1 => points[index.rem_euclid(count) as usize].place,
            -1 => 2.0 * points[0].place - points[1].place,
            _ if index == count => 2.0 * points[index as usize - 1].place - points[index as usize - 2].place,
            _ => points[index as usize].place,
        };
        let span = |index: isize| spline_span([index - 1, index, index + 1, index + 2].map(place));
        let spans = Vec::from_iter((0..(count - isize::from(!is_closed)).max(1)).map(span));
        Self::resampled(&spans, spacing)
    }

    pub fn straight(points: &[PathPoint], is_closed: bool, spacing: f32) -> Self {
        let side = |index: usize| vec![points[index].place, points[(index + 1) % points.len()].place];
        Self::resampled(&Vec::from_iter((0..(points.len() - usize::from(!is_closed)).max(1)).map(side)), spacing)
    }

    /// Joins polylines end to end, with evenly spaced places along each. Their ends are the knots.
    pub(super) fn resampled(spans: &[Vec<Vec2>], spacing: f32) -> Self {
        let distances = Vec::from_iter(spans.iter().map(|span| distances_along(span)));
        let total: f32 = distances.iter().map(|along| along[along.len() - 1]).sum();
        let spacing = spacing.max(total / MAX_PLACES).max(1e-6);
        let mut curve = Self { places: vec![spans[0][0]], knots: vec![0] };
        for (span, along) in spans.iter().zip(&distances) {
            let length = along[along.len() - 1];
            let steps = (length / spacing).ceil().max(1.0);
            for step in 1..steps as usize {
                let wanted = length * step as f32 / steps;
                let next = along.partition_point(|&distance| distance < wanted).clamp(1, span.len() - 1);
                let share = (wanted - along[next - 1]) / (along[next] - along[next - 1]).max(1e-20);
                curve.places.push(span[next - 1].lerp(span[next], share));
            }
            curve.knots.push(curve.places.len());
            curve.places.push(span[span.len() - 1]);
        }
        curve
    }

    /// The distance from the start to each place.
    pub fn along(&self) -> Vec<f32> {
        distances_along(&self.places)
    }

    /// The unit vector to the right of the line, as seen on a map.
    pub(super) fn right_at(&self, index: usize) -> Vec2 {
        let ahead = self.places[(index + 1).min(self.places.len() - 1)] - self.places[index.saturating_sub(1)];
        ahead.try_normalize().unwrap_or(Vec2::X).perp()
    }

    /// The places that have a drawn height, with that height.
    pub(super) fn pins(&self, points: &[PathPoint]) -> Vec<(usize, f32)> {
        self.knots.iter().zip(points).filter_map(|(&knot, point)| Some((knot, point.height?))).collect()
    }

    /// Half the width at each place. A point without a width has the node's own.
    pub(super) fn half_widths(&self, points: &[PathPoint], width: f32) -> Vec<f32> {
        let known = self.knots.iter().zip(points).map(|(&knot, point)| (knot, 0.5 * point.width.unwrap_or(width)));
        interpolated(&self.along(), &Vec::from_iter(known), |t| t * t * (3.0 - 2.0 * t))
    }
}

/// One span, from the second point to the third, as a cubic Hermite curve.
fn spline_span([before, from, to, after]: [Vec2; 4]) -> Vec<Vec2> {
    let interval = |a: Vec2, b: Vec2| a.distance(b).sqrt().max(1e-6);
    let own = interval(from, to);
    let tangent = |a: Vec2, b: Vec2, c: Vec2| {
        let first = interval(a, b);
        let second = interval(b, c);
        own * ((b - a) / first * second + (c - b) / second * first) / (first + second)
    };
    let leaving = tangent(before, from, to);
    let arriving = tangent(from, to, after);
    let at = |piece: usize| {
        let t = piece as f32 / SPAN_PIECES as f32;
        let bend = t * (1.0 - t) * ((1.0 - t) * leaving - t * arriving);
        if piece == SPAN_PIECES { to } else { from + (to - from) * (t * t * (3.0 - 2.0 * t)) + bend }
    };
    (0..=SPAN_PIECES).map(at).collect()
}

pub(super) fn distances_along(places: &[Vec2]) -> Vec<f32> {
    let mut total = 0.0;
    let steps = places.windows(2).map(|pair| {
        total += f64::from(pair[0].distance(pair[1]));
        total as f32
    });
    std::iter::once(0.0).chain(steps).collect()
}

/// A value at every place, from those that are `known` at some. Beyond the first and the last it is held.
pub(super) fn interpolated(along: &[f32], known: &[(usize, f32)], ease: fn(f32) -> f32) -> Vec<f32> {
    let at = |index: usize| {
        let next = known.partition_point(|&(knot, _)| knot < index).min(known.len() - 1);
        let (to, to_value) = known[next];
        let (from, from_value) = known[next.saturating_sub(1)];
        if index >= to || from == to {
            return to_value;
        }
        let share = (along[index] - along[from]) / (along[to] - along[from]).max(1e-20);
        from_value + (to_value - from_value) * ease(share)
    };
    (0..along.len()).map(at).collect()
}

/// A height for every point, interpolated where it has none. It is `None` if no point has one.
fn filled_heights(points: &[PathPoint]) -> Option<Vec<f32>> {
    let known = Vec::from_iter(points.iter().enumerate().filter_map(|(index, point)| Some((index, point.height?))));
    let along = distances_along(&Vec::from_iter(points.iter().map(|point| point.place)));
    (!known.is_empty()).then(|| interpolated(&along, &known, |t| t))
}

/// Value noise from -1 to 1 along a line, with a knot at each whole number.
pub(super) fn line_noise(x: f32, seed: u32) -> f32 {
    noise_at(Vec2::new(x, 0.0), seed)
}

/// The table that a node's WGSL gets for a Points input. Its leaves are the corners, each from the middle of one side
/// to the middle of the next, and they bound the line however much it is rounded. A point's extra row holds the length
/// before its corner, when sharp and when fully rounded; it is linear between the two. The header holds the greatest
/// width of any point.
pub fn path_table(points: &[PathPoint]) -> LineTable {
    /// The Path node flattens each rounded corner to this many segments.
    const PIECES: usize = 8;
    let heights = filled_heights(points).unwrap_or_else(|| vec![0.0; points.len()]);
    let mut lengths = [0.0f64; 2];
    let mut corners = Vec::new();
    let mut extras = Vec::new();
    for (index, here) in points.iter().map(|point| point.place).enumerate() {
        let from = here.midpoint(points[index.saturating_sub(1)].place);
        let to = here.midpoint(points[(index + 1).min(points.len() - 1)].place);
        corners.push(Strip { places: [from, here, to], half_width: 0.0, levels: [0.0; 2] });
        extras.push([lengths[0] as f32, lengths[1] as f32, 0.0, 0.0]);
        let rounded = (0..=PIECES).map(|piece| piece as f32 / PIECES as f32);
        let rounded = rounded.map(|t| (from - here) * (1.0 - t) * (1.0 - t) + (to - here) * t * t);
        lengths[0] += f64::from(from.distance(here) + here.distance(to));
        lengths[1] += f64::from(distances_along(&Vec::from_iter(rounded))[PIECES]);
    }
    let row = |(point, height): (&PathPoint, f32)| [point.place.x, point.place.y, height, point.width.unwrap_or(0.0)];
    let widest = points.iter().filter_map(|point| point.width).fold(0.0, f32::max);
    LineTable::new(points.iter().zip(heights).map(row).collect(), [widest, 0.0, 0.0], &corners, &extras)
}
