//! Finds places for nodes that a file gave none: left to right, each as late as its readers allow.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::card::{Cards, WIDTH};
use crate::compile;
use crate::document::Document;
use crate::library::Library;

const COLUMN: f32 = WIDTH + 48.0;
const GAP: f32 = 14.0;

pub fn arrange(document: &mut Document, library: &Arc<Library>) {
    let unplaced: Vec<bool> = document.graph.iter().map(|(_, node)| node.at.is_none()).collect();
    if !unplaced.contains(&true) {
        return;
    }
    let checked = compile::check(document, library);
    let cards = Cards::new(&document.graph, &checked);
    let mut readers = vec![Vec::new(); cards.all.len()];
    cards.wires.iter().for_each(|wire| readers[wire.from.0].push(wire.to));
    // Columns are counted back from the right.
    let mut depth = vec![0; cards.all.len()];
    let mut columns: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for &node in checked.order().iter().rev() {
        depth[node] = readers[node].iter().map(|&(reader, _)| depth[reader] + 1).max().unwrap_or(0);
        columns.entry(depth[node]).or_default().extend(unplaced[node].then_some(node));
    }
    let placed = cards.all.iter().zip(&unplaced).filter(|(_, unplaced)| !**unplaced);
    let top = placed.map(|(card, _)| card.rect.bottom() + 3.0 * GAP).reduce(f32::max).unwrap_or(0.0);
    let last_column = columns.len() - 1;
    let mut tops = vec![top; cards.all.len()];
    for (column, nodes) in columns {
        // Each would like to be level with what it feeds, in the order of the pins there.
        let wish = |node: usize| {
            readers[node].iter().map(|&(reader, pin)| tops[reader] + pin as f32).reduce(f32::min).unwrap_or(top)
        };
        let mut wishes: Vec<(f32, usize)> = nodes.into_iter().map(|node| (wish(node), node)).collect();
        wishes.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut free = top;
        for (wish, node) in wishes {
            tops[node] = wish.max(free);
            free = tops[node] + cards.all[node].rect.height() + GAP;
            let at = [last_column.saturating_sub(column) as f32 * COLUMN, tops[node]];
            document.graph.get_mut(&cards.all[node].name).into_iter().for_each(|node| node.at = Some(at));
        }
    }
}
