//! Decides where moved or new cards end up: clear of other cards, inside a frame, or inserted into a wire.

use std::collections::BTreeMap;

use eframe::egui::{Pos2, Rect, Vec2, vec2};

use super::auto_layout::apply_positions;
use super::card::{Card, CardShape, PinSide};
use super::layout::{CanvasLayout, NodeFrame};
use crate::editor::edits::{EditResult, nodes, wires};
use crate::editor::session::{NodePort, Session};

pub const GAP: f32 = 28.0;

fn selected<'a>(layout: &'a CanvasLayout, session: &'a Session) -> impl Iterator<Item = &'a Card> {
    session.selection.iter().filter_map(|name| layout.find(name)).filter(|card| card.shape != CardShape::GroupInterface)
}

pub fn bounds_of_selection(layout: &CanvasLayout, session: &Session) -> Option<Rect> {
    selected(layout, session).map(|card| card.rect).reduce(Rect::union)
}

pub fn move_selection(layout: &CanvasLayout, session: &mut Session, by: Vec2) {
    let places = selected(layout, session).map(|card| (card.name.clone(), card.rect.min + by)).collect();
    session.edit_graph(|graph| apply_positions(graph, &places));
}

/// How far down the selection must go to lie on no other card.
pub fn offset_to_clear(layout: &CanvasLayout, session: &Session) -> Vec2 {
    let Some(start) = bounds_of_selection(layout, session) else { return Vec2::ZERO };
    let mut others: Vec<Rect> =
        layout.cards.iter().filter(|card| !session.selection.contains(&card.name)).map(|card| card.rect).collect();
    others.sort_by(|a, b| a.top().total_cmp(&b.top()));
    let push = |rect: Rect, other: &Rect| {
        if other.expand(4.0).intersects(rect) {
            rect.translate(vec2(0.0, other.bottom() + 10.0 - rect.top()))
        } else {
            rect
        }
    };
    others.iter().fold(start, push).min - start.min
}

/// The frame that the selection would join if it were dropped this far away. Whole frames join no other.
pub fn frame_under<'a>(layout: &'a CanvasLayout, session: &Session, by: Vec2) -> Option<&'a NodeFrame> {
    let centre = bounds_of_selection(layout, session)?.center() + by;
    let staying = |frame: &NodeFrame| {
        NodeFrame::around(
            frame
                .members
                .iter()
                .map(|&card| &layout.cards[card])
                .filter(|card| !session.selection.contains(&card.name))
                .map(|card| card.rect),
        )
    };
    let under = layout.frames.iter().find(|frame| staying(frame).is_some_and(|rect| rect.contains(centre)));
    under.filter(|_| layout.frames.iter().all(|frame| staying(frame).is_some()))
}

pub fn join_frame(layout: &CanvasLayout, session: &mut Session, by: Vec2) -> EditResult {
    frame_under(layout, session, by).map_or(Ok(()), |frame| nodes::set_frame(session, Some(&frame.title)))
}

/// The wire that the selection would be put on if it were dropped this far away. It must be one node, with no wires.
pub fn wire_under(layout: &CanvasLayout, session: &Session, by: Vec2, pointer: Pos2) -> Option<NodePort> {
    let open_graph = session.open_graph();
    let index = layout.index(session.selected()?)?;
    let is_loose = layout.wires.iter().all(|wire| wire.from.card != index && wire.to.card != index);
    let definition = open_graph.node(&layout.cards[index].name)?.definition.as_ref().filter(|_| is_loose)?;
    let crossing = layout.wires_through(layout.cards[index].rect.translate(by), pointer).into_iter();
    crossing
        .map(|wire| layout.input_of(wire))
        .find(|input| wires::splice_ports(open_graph, definition, input).is_some())
}

/// Puts the selected node on the wire that enters `input`, and moves what follows to the right to make room.
pub fn insert(layout: &CanvasLayout, session: &mut Session, by: Vec2, input: &NodePort) -> EditResult {
    let wire = layout.wires.iter().find(|wire| layout.input_of(wire) == *input);
    let (Some(card), Some(wire)) = (session.selected().and_then(|name| layout.find(name)), wire) else { return Ok(()) };
    wires::insert(session, &card.name, input)?;
    let [from, to] = layout.ends(wire);
    let rect = card.rect.translate(by);
    if card.shape == CardShape::Reroute || to.x < from.x {
        return Ok(());
    }
    let left = rect.left().min(to.x - GAP - rect.width()).max(from.x + GAP);
    let needed = (left + rect.width() + GAP - to.x).max(0.0);
    let later = layout
        .cards
        .iter()
        .filter(|other| other.pin_at(PinSide::Input, 0).x >= to.x && other.shape != CardShape::GroupInterface);
    let mut places: BTreeMap<String, Pos2> =
        later.map(|other| (other.name.clone(), other.rect.min + vec2(needed, 0.0))).collect();
    // It lines up with the node before it, if it was dropped nearly so.
    let level = layout.cards[wire.from.card].rect.top();
    places
        .insert(card.name.clone(), Pos2::new(left, if (rect.top() - level).abs() < 40.0 { level } else { rect.top() }));
    session.edit_graph(|graph| apply_positions(graph, &places));
    Ok(())
}
