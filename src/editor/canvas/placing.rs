//! Where cards come to rest: clear of others, within a frame, or on a wire.

use std::collections::BTreeMap;

use eframe::egui::{Pos2, Rect, Vec2, vec2};

use super::arrange::put;
use super::card::{Card, Shape, Side};
use super::layout::{Cards, Frame};
use crate::editor::edits::{EditResult, nodes, wires};
use crate::editor::session::{Port, Session};

pub const GAP: f32 = 28.0;

fn selected<'a>(cards: &'a Cards, session: &'a Session) -> impl Iterator<Item = &'a Card> {
    session.selection.iter().filter_map(|name| cards.find(name)).filter(|card| card.shape != Shape::Border)
}

pub fn bounds_of_selection(cards: &Cards, session: &Session) -> Option<Rect> {
    selected(cards, session).map(|card| card.rect).reduce(Rect::union)
}

pub fn shift(cards: &Cards, session: &mut Session, by: Vec2) {
    let places = selected(cards, session).map(|card| (card.name.clone(), card.rect.min + by)).collect();
    session.edit_graph(|graph| put(graph, &places));
}

/// How far down the selection must go to lie on no other card.
pub fn clearing(cards: &Cards, session: &Session) -> Vec2 {
    let Some(start) = bounds_of_selection(cards, session) else { return Vec2::ZERO };
    let mut others: Vec<Rect> =
        cards.all.iter().filter(|card| !session.selection.contains(&card.name)).map(|card| card.rect).collect();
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
pub fn frame_under<'a>(cards: &'a Cards, session: &Session, by: Vec2) -> Option<&'a Frame> {
    let centre = bounds_of_selection(cards, session)?.center() + by;
    let staying = |frame: &Frame| {
        Frame::around(
            frame
                .members
                .iter()
                .map(|&card| &cards.all[card])
                .filter(|card| !session.selection.contains(&card.name))
                .map(|card| card.rect),
        )
    };
    let under = cards.frames.iter().find(|frame| staying(frame).is_some_and(|rect| rect.contains(centre)));
    under.filter(|_| cards.frames.iter().all(|frame| staying(frame).is_some()))
}

pub fn join_frame(cards: &Cards, session: &mut Session, by: Vec2) -> EditResult {
    frame_under(cards, session, by).map_or(Ok(()), |frame| nodes::set_frame(session, Some(&frame.title)))
}

/// The wire that the selection would be put on if it were dropped this far away. It must be one node, with no wires.
pub fn wire_under(cards: &Cards, session: &Session, by: Vec2, pointer: Pos2) -> Option<Port> {
    let sheet = session.sheet();
    let index = cards.index(session.selected()?)?;
    let is_loose = cards.wires.iter().all(|wire| wire.from.card != index && wire.to.card != index);
    let definition = sheet.node(&cards.all[index].name)?.definition.as_ref().filter(|_| is_loose)?;
    let crossing = cards.wires_through(cards.all[index].rect.translate(by), pointer).into_iter();
    crossing.map(|wire| cards.input_of(wire)).find(|input| wires::splice(sheet, definition, input).is_some())
}

/// Puts the selected node on the wire that enters `input`, and moves what follows to the right to make room.
pub fn insert(cards: &Cards, session: &mut Session, by: Vec2, input: &Port) -> EditResult {
    let wire = cards.wires.iter().find(|wire| cards.input_of(wire) == *input);
    let (Some(card), Some(wire)) = (session.selected().and_then(|name| cards.find(name)), wire) else { return Ok(()) };
    wires::insert(session, &card.name, input)?;
    let [from, to] = cards.ends(wire);
    let rect = card.rect.translate(by);
    if card.shape == Shape::Dot || to.x < from.x {
        return Ok(());
    }
    let left = rect.left().min(to.x - GAP - rect.width()).max(from.x + GAP);
    let needed = (left + rect.width() + GAP - to.x).max(0.0);
    let later = cards.all.iter().filter(|other| other.pin_at(Side::Input, 0).x >= to.x && other.shape != Shape::Border);
    let mut places: BTreeMap<String, Pos2> =
        later.map(|other| (other.name.clone(), other.rect.min + vec2(needed, 0.0))).collect();
    // It lines up with the node before it, if it was dropped nearly so.
    let level = cards.all[wire.from.card].rect.top();
    places
        .insert(card.name.clone(), Pos2::new(left, if (rect.top() - level).abs() < 40.0 { level } else { rect.top() }));
    session.edit_graph(|graph| put(graph, &places));
    Ok(())
}
