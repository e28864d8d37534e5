//! Lays a line out for shaders, with a strip tree over it (Ballard 1981): a balanced hierarchy of capsules, each around
//! a run of the line. A search for the nearest point opens a few nodes at each level, so its cost grows with the
//! logarithm of the number of points. `common/9-line.wgsl` reads the table, and describes its rows.

use std::sync::Arc;

use glam::Vec2;

/// A short piece of a line, which lies within the hull of its three places.
#[derive(Clone, Copy)]
pub(super) struct Strip {
    pub places: [Vec2; 3],
    pub half_width: f32,
    /// The lowest and the highest.
    pub levels: [f32; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub struct LineTable {
    /// How many of the rows are points.
    pub count: usize,
    pub rows: Arc<[[f32; 4]]>,
}

impl LineTable {
    pub(super) fn new(points: Vec<[f32; 4]>, settings: [f32; 3], leaves: &[Strip], extras: &[[f32; 4]]) -> Self {
        let mut nodes = vec![[[0.0; 4]; 2]; 2 * leaves.len() - 1];
        build(&mut nodes, leaves, 1, 0);
        let header = [leaves.len() as f32, settings[0], settings[1], settings[2]];
        Self { count: points.len(), rows: [&points, &[header][..], nodes.as_flattened(), extras].concat().into() }
    }
}

/// Fills in a node and all below it, whose leaves start at `first`. Returns the end of those leaves.
///
/// The tree is a binary heap: node `n`, counted from 1, has the children `2n` and `2n + 1`, unless it is a leaf.
fn build(nodes: &mut [[[f32; 4]; 2]], leaves: &[Strip], node: usize, first: usize) -> usize {
    let end = if node >= leaves.len() {
        first + 1
    } else {
        let middle = build(nodes, leaves, 2 * node, first);
        build(nodes, leaves, 2 * node + 1, middle)
    };
    let from = leaves[first].places[0];
    let to = leaves[end - 1].places[2];
    let mut radius = 0.0f32;
    let [mut low, mut high] = leaves[first].levels;
    for strip in &leaves[first..end] {
        for place in strip.places {
            // The margin covers the shader's rounding, so that it never passes over the nearest leaf.
            let margin = 1e-6 * (place.abs().max_element() + from.distance(to));
            radius = radius.max(distance_to_segment(place, from, to) + strip.half_width + margin);
        }
        low = low.min(strip.levels[0]);
        high = high.max(strip.levels[1]);
    }
    nodes[node - 1] = [[from.x, from.y, to.x, to.y], [radius, low, high, first as f32]];
    end
}

pub(super) fn distance_to_segment(place: Vec2, from: Vec2, to: Vec2) -> f32 {
    let along = to - from;
    let share = ((place - from).dot(along) / along.length_squared().max(1e-20)).clamp(0.0, 1.0);
    (place - from).distance(share * along)
}
