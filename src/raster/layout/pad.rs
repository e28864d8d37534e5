//! Lays out a building pad: a polygon at one level.

use super::line::places_within;
use super::{Ground, Line, PathPoint, Station};

/// Without a `level` it takes the ground's mean height, at which the cut and the fill balance.
pub fn pad_outline(points: &[PathPoint], level: Option<f32>, ground: &Ground<'_>) -> Line {
    let corners = Vec::from_iter(points.iter().chain(points.first()).map(|point| point.place));
    let level = level.unwrap_or_else(|| {
        let within = Some(places_within(&corners)).filter(|places| !places.is_empty()).unwrap_or(corners.clone());
        (within.iter().map(|&place| f64::from(ground.height_at(place))).sum::<f64>() / within.len() as f64) as f32
    });
    let station = |&place| Station { place, level, ground: ground.height_at(place), ..Station::default() };
    Line { stations: corners.iter().map(station).collect(), ..Line::default() }
}
