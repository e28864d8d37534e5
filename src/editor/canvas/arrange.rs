//! Lays nodes out from left to right, each as late as its readers allow. A frame is laid out within itself, and then
//! placed as one large card.

use std::collections::BTreeMap;
use std::sync::Arc;

use eframe::egui::{Pos2, Rect, Vec2, pos2, vec2};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::card::{Cards, Frame, Shape, Side};
use crate::compile;
use crate::document::{Document, GROUP_PREFIX, Graph};
use crate::editor::session::Sheet;
use crate::library::Library;

const GAP: Vec2 = vec2(36.0, 12.0);

/// A wire between two boxes, with how far below each one's top it joins.
#[derive(Clone, Copy)]
struct Tie {
    from: (usize, f32),
    to: (usize, f32),
}

/// Gives a place to each node that a file gave none, below those that have one.
pub fn arrange(document: &mut Document, library: &Arc<Library>) {
    let has_unplaced = |graph: &Graph| graph.iter().any(|(_, node)| node.at.is_none());
    if !has_unplaced(&document.graph) && !document.groups.values().any(|group| has_unplaced(&group.graph)) {
        return;
    }
    let root = Sheet::new(document, &Arc::new(compile::check(document, library)), &[]);
    let insides: Vec<Sheet> =
        document.groups.keys().filter_map(|name| root.inside(document, &format!("{GROUP_PREFIX}{name}"))).collect();
    for sheet in insides.iter().chain([&root]) {
        let cards = Cards::new(sheet, true);
        let is_placed =
            |name: &str| sheet.graph.get(name).is_none_or(|node| node.at.is_some()) || sheet.is_border(name);
        let placed = cards.all.iter().filter(|card| card.shape != Shape::Border && is_placed(&card.name));
        let top = placed.map(|card| card.rect.bottom() + 3.0 * GAP.y).reduce(f32::max).unwrap_or(0.0);
        let places = places(&cards, |name| !is_placed(name), pos2(0.0, top));
        sheet.edit(document, |graph| put(graph, &places));
    }
}

pub fn put(graph: &mut Graph, places: &BTreeMap<String, Pos2>) {
    for (name, at) in places {
        graph.get_mut(name).into_iter().for_each(|node| node.at = Some(at.round().into()));
    }
}

/// New places for the chosen cards, below and to the right of `corner`.
pub fn places(cards: &Cards, is_chosen: impl Fn(&str) -> bool, corner: Pos2) -> BTreeMap<String, Pos2> {
    let mut is_free: Vec<bool> =
        cards.all.iter().map(|card| card.shape != Shape::Border && is_chosen(&card.name)).collect();
    let mut blocks: Vec<(Vec<usize>, bool)> = Vec::new();
    for frame in &cards.frames {
        blocks.push((frame.members.iter().copied().filter(|&card| std::mem::take(&mut is_free[card])).collect(), true));
    }
    blocks.retain(|(members, _)| !members.is_empty());
    blocks.extend((0..is_free.len()).filter(|&card| is_free[card]).map(|card| (vec![card], false)));

    // For each card, its block and its place in that block's list.
    let mut homes = vec![None; cards.all.len()];
    for (block, (members, _)) in blocks.iter().enumerate() {
        members.iter().enumerate().for_each(|(member, &card)| homes[card] = Some((block, member)));
    }
    let drop = |(card, pin): (usize, usize), side| cards.all[card].pin_at(side, pin).y - cards.all[card].rect.top();
    let wires: Vec<_> = cards
        .wires
        .iter()
        .filter_map(|wire| {
            Some((
                (homes[wire.from.0]?, drop(wire.from, Side::Output)),
                (homes[wire.to.0]?, drop(wire.to, Side::Input)),
            ))
        })
        .collect();
    let mut inner_ties = vec![Vec::new(); blocks.len()];
    for &(((block, from), from_drop), ((_, to), to_drop)) in wires.iter().filter(|(from, to)| from.0.0 == to.0.0) {
        inner_ties[block].push(Tie { from: (from, from_drop), to: (to, to_drop) });
    }
    let laid = blocks.iter().zip(&inner_ties).map(|((members, is_framed), ties)| {
        let rects = laid_out(&members.iter().map(|&card| cards.all[card].rect.size()).collect::<Vec<_>>(), ties);
        let whole = if *is_framed { Frame::around(rects.iter().copied()) } else { rects.first().copied() }
            .unwrap_or(Rect::ZERO);
        (rects.iter().map(|rect| rect.min - whole.min).collect::<Vec<Vec2>>(), whole.size())
    });
    let (offsets, sizes): (Vec<Vec<Vec2>>, Vec<Vec2>) = laid.unzip();
    let end = |((block, member), drop): ((usize, usize), f32)| (block, offsets[block][member].y + drop);
    let ties: Vec<Tie> = wires
        .iter()
        .filter(|(from, to)| from.0.0 != to.0.0)
        .map(|&(from, to)| Tie { from: end(from), to: end(to) })
        .collect();
    let rects = laid_out(&sizes, &ties);
    let place = |(card, home): (usize, &Option<(usize, usize)>)| {
        home.map(|(block, member)| {
            (cards.all[card].name.clone(), corner + rects[block].min.to_vec2() + offsets[block][member])
        })
    };
    homes.iter().enumerate().filter_map(place).collect()
}

/// Boxes of these sizes in columns, from the origin. Frames may feed one another, so the ties may form cycles.
fn laid_out(sizes: &[Vec2], ties: &[Tie]) -> Vec<Rect> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = sizes.iter().map(|_| graph.add_node(())).collect();
    let mut readers = vec![Vec::new(); sizes.len()];
    for tie in ties {
        graph.add_edge(nodes[tie.from.0], nodes[tie.to.0], ());
        readers[tie.from.0].push(*tie);
    }
    // Columns are counted back from the right.
    let mut depths: Vec<Option<usize>> = vec![None; sizes.len()];
    let mut columns: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for item in kosaraju_scc(&graph).into_iter().flatten().map(|node| node.index()) {
        let depth = readers[item].iter().filter_map(|tie| Some(depths[tie.to.0]? + 1)).max().unwrap_or(0);
        depths[item] = Some(depth);
        columns.entry(depth).or_default().push(item);
    }
    let (mut rects, mut right): (Vec<Option<Rect>>, f32) = (vec![None; sizes.len()], 0.0);
    for items in columns.into_values() {
        // Each would like its highest wire to run level.
        let wish = |item: usize| {
            readers[item].iter().filter_map(|tie| Some(rects[tie.to.0]?.top() + tie.to.1 - tie.from.1)).reduce(f32::min)
        };
        let mut wishes: Vec<(Option<f32>, usize)> = items.iter().map(|&item| (wish(item), item)).collect();
        wishes.sort_by(|a, b| a.0.unwrap_or(f32::MAX).total_cmp(&b.0.unwrap_or(f32::MAX)).then(a.1.cmp(&b.1)));
        let mut free = 0.0;
        for (wish, item) in wishes {
            let rect = Rect::from_min_size(pos2(right - sizes[item].x, wish.unwrap_or(0.0).max(free)), sizes[item]);
            (rects[item], free) = (Some(rect), rect.bottom() + GAP.y);
        }
        right -= items.iter().map(|&item| sizes[item].x).fold(0.0, f32::max) + GAP.x;
    }
    rects.into_iter().flatten().map(|rect| rect.translate(vec2(-right - GAP.x, 0.0))).collect()
}
