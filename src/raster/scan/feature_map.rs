//! Builds the map that feature-based probabilistic blending (Ferraris 2014) needs to keep or drop a texture's features
//! whole: for each texel, the centroid of the nearest feature and the signed distance to its edge.
//!
//! Distances are found by propagating the nearest edge cell between neighbours, across the tile's borders too.

use std::collections::{HashMap, VecDeque};

use glam::{IVec2, Vec2};

use super::segmentation::FeatureLabels;
use super::wrapping::neighbours;
use crate::raster::Grid;

pub struct FeatureMap {
    /// The centroid of each texel's nearest feature, in 256ths of the tile. The shader takes the repeat of it that lies
    /// nearest.
    pub centroids: Vec<[u8; 2]>,
    /// The distance within the feature's edge, in units of `size`. It is negative on mortar.
    pub depth: Grid,
    /// The spacing of typical features, as a share of the tile's side.
    pub size: f32,
    /// The share of the tile that they cover.
    pub share: f32,
}

impl FeatureMap {
    pub fn none() -> Self {
        Self { centroids: vec![[0; 2]], depth: Grid::new(1, vec![-1.0]), size: 1.0, share: 0.0 }
    }

    pub fn from_labels(labels: &FeatureLabels, side: usize) -> Self {
        let position = |cell: usize| IVec2::new((cell % side) as i32, (cell / side) as i32);
        let half = side as i32 / 2;
        let between = |from: usize, to: usize| {
            (position(to) - position(from) + half).rem_euclid(IVec2::splat(side as i32)) - half
        };

        // A label is one of its feature's own cells, and the others are measured from it across the border.
        let mut sums: HashMap<u32, (glam::DVec2, f64)> = HashMap::new();
        for (cell, label) in labels.iter().enumerate().filter_map(|(cell, label)| Some((cell, (*label)?))) {
            let (sum, area) = sums.entry(label).or_default();
            *sum += between(label as usize, cell).as_dvec2();
            *area += 1.0;
        }
        let centroid = |(&label, &(sum, area)): (&u32, &(glam::DVec2, f64))| {
            let across = (position(label as usize).as_vec2() + (sum / area).as_vec2() + 0.5) / side as f32;
            (label, (across.rem_euclid(Vec2::ONE) * 256.0).to_array().map(|code| code as u8))
        };
        let centroids: HashMap<u32, [u8; 2]> = sums.iter().map(centroid).collect();

        // Each cell takes the nearest cell on a feature's edge from its neighbours, until none can do better.
        let is_edge = |&cell: &usize| {
            labels[cell].is_some() && neighbours(cell, side).iter().any(|&next| labels[next] != labels[cell])
        };
        let mut queue: VecDeque<usize> = (0..labels.len()).filter(is_edge).collect();
        if queue.is_empty() {
            return Self::none();
        }
        let mut nearest = vec![(i32::MAX, 0usize); labels.len()];
        for &cell in queue.iter() {
            nearest[cell] = (0, cell);
        }
        while let Some(cell) = queue.pop_front() {
            let edge = nearest[cell].1;
            for next in neighbours(cell, side) {
                let squared = between(edge, next).length_squared();
                if squared < nearest[next].0 {
                    nearest[next] = (squared, edge);
                    queue.push_back(next);
                }
            }
        }

        let [covered, squares] =
            sums.values().fold([0f64; 2], |[sum, squares], (_, area)| [sum + area, squares + area * area]);
        let share = covered / labels.len() as f64;
        let size = (squares / covered / share).sqrt() as f32;
        let depth = |x, y| {
            let cell: usize = y * side + x;
            let sign = if labels[cell].is_some() { 1.0 } else { -1.0 };
            (sign * (nearest[cell].0 as f32).sqrt() + 0.5) / size
        };
        let owner = |cell: usize| labels[cell].or(labels[nearest[cell].1]).map_or([0; 2], |label| centroids[&label]);
        Self {
            centroids: (0..labels.len()).map(owner).collect(),
            depth: Grid::from_fn([side; 2], depth),
            size: size / side as f32,
            share: share as f32,
        }
    }
}
