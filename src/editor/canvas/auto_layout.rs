//! Lays nodes out from left to right, by layered graph drawing (Sugiyama style, with longest-path layering). Each node
//! goes in the last column that lies before all its readers.
//!
//! A frame is laid out by itself first, and is then placed as one large box.

use std::collections::BTreeMap;
use std::sync::Arc;

use eframe::egui::{Pos2, Rect, Vec2, pos2, vec2};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::card::{CardShape, PinSide};
use super::layout::{CanvasLayout, NodeFrame, PinIndex};
use crate::compile;
use crate::document::{Document, GROUP_PREFIX, Graph};
use crate::editor::session::OpenGraph;
use crate::library::Library;

const GAP: Vec2 = vec2(36.0, 12.0);

/// Where a wire joins a box.
#[derive(Clone, Copy)]
struct EdgeEnd {
    /// The index of the box.
    item: usize,
    /// How far below the top of the box the wire joins it.
    offset: f32,
}

/// A wire between two boxes.
#[derive(Clone, Copy)]
struct LayoutEdge {
    from: EdgeEnd,
    to: EdgeEnd,
}

/// Cards that are placed as one box: those of a frame, or a single card.
struct CardCluster {
    cards: Vec<usize>,
    is_frame: bool,
}

/// A card's cluster, and its index among that cluster's cards.
#[derive(Clone, Copy)]
struct ClusterSlot {
    cluster: usize,
    member: usize,
}

/// Positions each node that has no position, below those that have one.
pub fn place_unplaced(document: &mut Document, library: &Arc<Library>) {
    let has_unplaced = |graph: &Graph| graph.iter().any(|(_, node)| node.at.is_none());
    if !has_unplaced(&document.graph) && !document.groups.values().any(|group| has_unplaced(&group.graph)) {
        return;
    }
    let root = OpenGraph::new(document, &Arc::new(compile::check(document, library)), &[]);
    let insides: Vec<OpenGraph> =
        document.groups.keys().filter_map(|name| root.inside(document, &format!("{GROUP_PREFIX}{name}"))).collect();
    for open_graph in insides.iter().chain([&root]) {
        let layout = CanvasLayout::new(open_graph, true);
        let is_placed = |name: &str| {
            open_graph.graph.get(name).is_none_or(|node| node.at.is_some()) || open_graph.is_group_interface(name)
        };
        let placed =
            layout.cards.iter().filter(|card| card.shape != CardShape::GroupInterface && is_placed(&card.name));
        let top = placed.map(|card| card.rect.bottom() + 3.0 * GAP.y).reduce(f32::max).unwrap_or(0.0);
        let places = layout_positions(&layout, |name| !is_placed(name), pos2(0.0, top));
        open_graph.edit(document, |graph| apply_positions(graph, &places));
    }
}

pub fn apply_positions(graph: &mut Graph, places: &BTreeMap<String, Pos2>) {
    for (name, at) in places {
        if let Some(node) = graph.get_mut(name) {
            node.at = Some(at.round().into());
        }
    }
}

/// Computes new positions for the chosen cards, below and to the right of `corner`.
pub fn layout_positions(
    layout: &CanvasLayout,
    is_chosen: impl Fn(&str) -> bool,
    corner: Pos2,
) -> BTreeMap<String, Pos2> {
    let mut is_free: Vec<bool> =
        layout.cards.iter().map(|card| card.shape != CardShape::GroupInterface && is_chosen(&card.name)).collect();
    let mut clusters = Vec::new();
    for frame in &layout.frames {
        let members = Vec::from_iter(frame.members.iter().copied().filter(|&card| std::mem::take(&mut is_free[card])));
        if !members.is_empty() {
            clusters.push(CardCluster { cards: members, is_frame: true });
        }
    }
    let unframed = (0..is_free.len()).filter(|&card| is_free[card]);
    clusters.extend(unframed.map(|card| CardCluster { cards: vec![card], is_frame: false }));

    let mut slots = vec![None; layout.cards.len()];
    for (index, cluster) in clusters.iter().enumerate() {
        for (member, &card) in cluster.cards.iter().enumerate() {
            slots[card] = Some(ClusterSlot { cluster: index, member });
        }
    }
    let pin_offset =
        |PinIndex { card, pin }, side| layout.cards[card].pin_at(side, pin).y - layout.cards[card].rect.top();
    let mut inner_edges = vec![Vec::new(); clusters.len()];
    let mut crossing = Vec::new();
    for wire in &layout.wires {
        let (Some(from), Some(to)) = (slots[wire.from.card], slots[wire.to.card]) else { continue };
        let edge = LayoutEdge {
            from: EdgeEnd { item: from.member, offset: pin_offset(wire.from, PinSide::Output) },
            to: EdgeEnd { item: to.member, offset: pin_offset(wire.to, PinSide::Input) },
        };
        if from.cluster == to.cluster {
            inner_edges[from.cluster].push(edge);
        } else {
            crossing.push((from.cluster, to.cluster, edge));
        }
    }

    // First each cluster is laid out by itself.
    let mut offsets: Vec<Vec<Vec2>> = Vec::new();
    let mut sizes = Vec::new();
    for (cluster, edges) in clusters.iter().zip(&inner_edges) {
        let card_sizes = Vec::from_iter(cluster.cards.iter().map(|&card| layout.cards[card].rect.size()));
        let rects = layered_layout(&card_sizes, edges);
        let bounds = if cluster.is_frame { NodeFrame::around(rects.iter().copied()) } else { rects.first().copied() };
        let bounds = bounds.unwrap_or(Rect::ZERO);
        offsets.push(rects.iter().map(|rect| rect.min - bounds.min).collect());
        sizes.push(bounds.size());
    }

    // Then the clusters are laid out, each as one box.
    let on_cluster =
        |cluster: usize, end: EdgeEnd| EdgeEnd { item: cluster, offset: offsets[cluster][end.item].y + end.offset };
    let outer_edges = crossing
        .into_iter()
        .map(|(from, to, edge)| LayoutEdge { from: on_cluster(from, edge.from), to: on_cluster(to, edge.to) });
    let rects = layered_layout(&sizes, &Vec::from_iter(outer_edges));
    let mut places = BTreeMap::new();
    for (card, slot) in layout.cards.iter().zip(slots) {
        if let Some(ClusterSlot { cluster, member }) = slot {
            places.insert(card.name.clone(), corner + rects[cluster].min.to_vec2() + offsets[cluster][member]);
        }
    }
    places
}

/// Places boxes of these sizes in columns, from the origin. Frames may feed one another, so the edges may form cycles.
fn layered_layout(sizes: &[Vec2], edges: &[LayoutEdge]) -> Vec<Rect> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = sizes.iter().map(|_| graph.add_node(())).collect();
    let mut readers = vec![Vec::new(); sizes.len()];
    for edge in edges {
        graph.add_edge(nodes[edge.from.item], nodes[edge.to.item], ());
        readers[edge.from.item].push(*edge);
    }
    // Columns are counted back from the right.
    let mut depths: Vec<Option<usize>> = vec![None; sizes.len()];
    let mut columns: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for item in kosaraju_scc(&graph).into_iter().flatten().map(|node| node.index()) {
        let depth = readers[item].iter().filter_map(|edge| Some(depths[edge.to.item]? + 1)).max().unwrap_or(0);
        depths[item] = Some(depth);
        columns.entry(depth).or_default().push(item);
    }
    let mut rects: Vec<Option<Rect>> = vec![None; sizes.len()];
    let mut right = 0.0;
    for items in columns.into_values() {
        // A box is placed so that its highest wire runs level, unless another box is in the way.
        let preferred_top = |item: usize| {
            readers[item]
                .iter()
                .filter_map(|edge| Some(rects[edge.to.item]?.top() + edge.to.offset - edge.from.offset))
                .reduce(f32::min)
        };
        let mut preferred_tops: Vec<(Option<f32>, usize)> =
            items.iter().map(|&item| (preferred_top(item), item)).collect();
        preferred_tops.sort_by(|a, b| a.0.unwrap_or(f32::MAX).total_cmp(&b.0.unwrap_or(f32::MAX)).then(a.1.cmp(&b.1)));
        let mut free = 0.0;
        for (preferred_top, item) in preferred_tops {
            let rect =
                Rect::from_min_size(pos2(right - sizes[item].x, preferred_top.unwrap_or(0.0).max(free)), sizes[item]);
            rects[item] = Some(rect);
            free = rect.bottom() + GAP.y;
        }
        right -= items.iter().map(|&item| sizes[item].x).fold(0.0, f32::max) + GAP.x;
    }
    rects.into_iter().flatten().map(|rect| rect.translate(vec2(-right - GAP.x, 0.0))).collect()
}
