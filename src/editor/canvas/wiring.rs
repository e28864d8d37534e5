//! A wire in the hand: where it would land, and whether it may.

use eframe::egui::{Pos2, vec2};

use super::card::{Card, ROW, Side};
use super::layout::Cards;
use super::paint::Pen;
use crate::document::Type;
use crate::editor::edits::{EditError, EditResult, wires};
use crate::editor::session::{Port, Session};
use crate::editor::theme;
use crate::library::Definition;
use crate::text::sentence;

#[derive(Clone, Debug, PartialEq)]
pub struct End {
    pub port: Port,
    pub side: Side,
    pub ty: Type,
    pub at: Pos2,
}

impl End {
    pub fn of(card: &Card, side: Side, index: usize) -> Self {
        let pin = if side == Side::Input { &card.inputs[index] } else { &card.outputs[index] };
        Self { port: Port::new(&card.name, &pin.name), side, ty: pin.ty, at: card.pin_at(side, index) }
    }

    /// How poorly a port of this type on the other side would suit it: `None` if not at all.
    fn misfit(&self, ty: Type) -> Option<u8> {
        if self.side == Side::Output { wires::misfit(self.ty, ty) } else { wires::misfit(ty, self.ty) }
    }

    /// The port of a new node that it should join, if any suits it, and how poorly.
    pub fn best_port<'a>(&self, definition: &'a Definition) -> Option<(u8, &'a str)> {
        if self.side == Side::Output {
            wires::best_input(definition, self.ty)
        } else {
            wires::best_output(definition, self.ty)
        }
    }

    /// It and another port, the output first.
    fn with<'a>(&'a self, other: &'a Port) -> (&'a Port, &'a Port) {
        if self.side == Side::Output { (&self.port, other) } else { (other, &self.port) }
    }

    pub fn connect(&self, session: &mut Session, other: &Port) -> EditResult {
        let (from, to) = self.with(other);
        wires::connect(session, from, to)
    }
}

/// The pin that a dragged wire would land on.
struct DropTarget {
    end: End,
    /// Why the wire may not land there.
    refusal: Option<EditError>,
}

pub struct Wiring {
    fixed: End,
    /// The input that it was pulled from.
    lifted: Option<End>,
    target: Option<DropTarget>,
    /// The card that it is over.
    over: Option<Card>,
    /// The pointer is well away from the fixed end, so this was no mere click on a pin.
    travelled: bool,
}

impl Wiring {
    /// Dragging from an input that has a wire picks that wire up.
    pub fn from_pin(card: &Card, side: Side, index: usize, cards: &Cards) -> Self {
        let here = End::of(card, side, index);
        let wire = cards
            .wires
            .iter()
            .find(|wire| side == Side::Input && wire.to.pin == index && cards.all[wire.to.card].name == card.name);
        let (fixed, lifted) = match wire {
            Some(wire) => (End::of(&cards.all[wire.from.card], Side::Output, wire.from.pin), Some(here)),
            None => (here, None),
        };
        Self { fixed, lifted, target: None, over: None, travelled: false }
    }

    /// The input that it was pulled from.
    pub fn lifted(&self) -> Option<&Port> {
        self.lifted.as_ref().map(|end| &end.port)
    }

    /// Finds the pin that the pointer means. Returns the card under it, opened out if it takes inputs.
    pub fn aim(&mut self, pointer: Pos2, slack: f32, cards: &Cards, session: &Session) -> Option<Card> {
        let side = self.fixed.side.opposite();
        self.travelled = pointer.distance(self.fixed.at) > 2.0 * slack;
        let is_under = |card: &Card| card.rect.expand2(vec2(slack, 2.0)).contains(pointer);
        self.over = self.over.take().filter(is_under).or_else(|| {
            let card = cards.all.iter().rfind(|card| is_under(card) && card.name != self.fixed.port.node)?;
            Some(if side == Side::Input { card.opened(session.sheet(), self.fixed.ty) } else { card.clone() })
        });
        let end = self.over.as_ref().and_then(|card| {
            let ends = || {
                card.pins().filter(|(pin_side, ..)| *pin_side == side).map(|(_, index, _)| End::of(card, side, index))
            };
            // On a row it means that row's pin; on the header, the one that suits it best.
            let on_row = ends().find(|end| (end.at.y - pointer.y).abs() <= ROW / 2.0);
            let is_taken = |end: &End| {
                side == Side::Input
                    && session
                        .sheet()
                        .graph
                        .get(&end.port.node)
                        .is_some_and(|node| node.links.contains_key(&end.port.name))
            };
            on_row.or_else(|| ends().min_by_key(|end| (self.fixed.misfit(end.ty).unwrap_or(u8::MAX), is_taken(end))))
        });
        if end.as_ref() != self.target.as_ref().map(|target| &target.end) {
            let refusal = end
                .as_ref()
                .map(|end| self.fixed.with(&end.port))
                .and_then(|(from, to)| wires::refusal(session, from, to));
            self.target = end.map(|end| DropTarget { end, refusal });
        }
        self.over.clone()
    }

    pub fn paint(&self, pen: &Pen<'_>, pointer: Pos2) {
        let loose = self.target.as_ref().map_or(pointer, |target| target.end.at);
        let reason = self.target.as_ref().and_then(|target| target.refusal.as_ref());
        let ends = if self.fixed.side == Side::Output { [self.fixed.at, loose] } else { [loose, self.fixed.at] };
        pen.wire(ends, if reason.is_some() { theme::ERROR } else { theme::pin_style(self.fixed.ty).0 }, true);
        if let Some(reason) = reason {
            pen.remark(pen.to_screen * pointer, &sentence(&reason.to_string()), theme::ERROR);
        }
    }

    /// Lets go. A refused wire changes nothing. A new wire that was dropped on nothing gives its fixed end back.
    pub fn release(self, session: &mut Session) -> Result<Option<End>, EditError> {
        if let Some(DropTarget { end, .. }) = &self.target {
            self.fixed.connect(session, &end.port)?;
        }
        match self.lifted {
            Some(from) if self.target.as_ref().is_none_or(|target| target.end.port != from.port) => {
                session.edit_graph(|graph| graph.disconnect(&from.port.node, &from.port.name));
            }
            None if self.target.is_none() && self.over.is_none() && self.travelled => return Ok(Some(self.fixed)),
            _ => {}
        }
        Ok(None)
    }
}
