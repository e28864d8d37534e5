//! A wire in the hand: where it would land, and whether it may.

use eframe::egui::{Pos2, vec2};

use super::card::{Card, Cards, ROW, Side};
use super::paint::Brush;
use crate::document::{Link, Type};
use crate::editor::session::Session;
use crate::editor::theme;
use crate::library::Definition;

#[derive(Clone, Debug, PartialEq)]
pub struct End {
    pub node: String,
    pub port: String,
    pub side: Side,
    pub ty: Type,
    pub at: Pos2,
}

impl End {
    fn of(card: &Card, side: Side, index: usize) -> Self {
        let pin = if side == Side::Input { &card.inputs[index] } else { &card.outputs[index] };
        Self { node: card.name.clone(), port: pin.name.clone(), side, ty: pin.ty, at: card.pin_at(side, index) }
    }

    /// How poorly a port of this type on the other side would suit it: `None` if not at all.
    fn misfit(&self, ty: Type) -> Option<u8> {
        let (from, to) = if self.side == Side::Output { (self.ty, ty) } else { (ty, self.ty) };
        let possible = from.fits(to) || from.candidates().iter().any(|candidate| candidate.fits(to));
        possible.then_some(u8::from(from != to && !from.is_generic() && !to.is_generic()))
    }

    /// The port of a new node that it should join, if any suits it.
    pub fn best_port(&self, definition: &Definition) -> Option<String> {
        let ports: Vec<(&String, Type)> = match self.side {
            Side::Output => {
                let pinned = definition
                    .inputs
                    .iter()
                    .filter(|input| definition.takes_wire(input) && (input.pin || !input.ty.has_value()));
                pinned.map(|input| (&input.name, input.ty)).collect()
            }
            Side::Input => definition.outputs.iter().map(|output| (&output.name, output.ty)).collect(),
        };
        ports
            .into_iter()
            .filter_map(|(name, ty)| Some((self.misfit(ty)?, name)))
            .min_by_key(|&(misfit, _)| misfit)
            .map(|(_, name)| name.clone())
    }
}

pub struct Wiring {
    fixed: End,
    /// The input that it was pulled from.
    lifted: Option<End>,
    /// The pin that it would land on, and why it may not.
    target: Option<(End, Option<String>)>,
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
            .find(|wire| side == Side::Input && wire.to.1 == index && cards.all[wire.to.0].name == card.name);
        let (fixed, lifted) = match wire {
            Some(wire) => (End::of(&cards.all[wire.from.0], Side::Output, wire.from.1), Some(here)),
            None => (here, None),
        };
        Self { fixed, lifted, target: None, over: None, travelled: false }
    }

    /// The node and input that it was pulled from.
    pub fn lifted(&self) -> Option<(&String, &String)> {
        self.lifted.as_ref().map(|end| (&end.node, &end.port))
    }

    /// Finds the pin that the pointer means. Returns the card under it, opened out if it takes inputs.
    pub fn aim(&mut self, pointer: Pos2, slack: f32, cards: &Cards, session: &Session) -> Option<Card> {
        let side = self.fixed.side.opposite();
        self.travelled = pointer.distance(self.fixed.at) > 2.0 * slack;
        let is_under = |card: &Card| card.rect.expand2(vec2(slack, 2.0)).contains(pointer);
        self.over = self.over.take().filter(is_under).or_else(|| {
            let card = cards.all.iter().rfind(|card| is_under(card) && card.name != self.fixed.node)?;
            Some(if side == Side::Input { card.opened() } else { card.clone() })
        });
        let end = self.over.as_ref().and_then(|card| {
            let ends = || card.pins().filter(|pin| pin.0 == side).map(|(_, index, _)| End::of(card, side, index));
            // On a row it means that row's pin; on the header, the one that suits it best.
            let on_row = ends().find(|end| (end.at.y - pointer.y).abs() <= ROW / 2.0);
            let is_taken = |end: &End| {
                side == Side::Input
                    && session.document().graph.get(&end.node).is_some_and(|node| node.links.contains_key(&end.port))
            };
            on_row.or_else(|| ends().min_by_key(|end| (self.fixed.misfit(end.ty).unwrap_or(u8::MAX), is_taken(end))))
        });
        if end.as_ref() != self.target.as_ref().map(|(end, _)| end) {
            self.target = end.map(|end| (end.clone(), refusal(session, &self.fixed, &end)));
        }
        self.over.clone()
    }

    pub fn paint(&self, brush: &Brush<'_>, pointer: Pos2) {
        let (loose, reason) = self.target.as_ref().map_or((pointer, None), |(end, reason)| (end.at, reason.as_ref()));
        let ends = if self.fixed.side == Side::Output { [self.fixed.at, loose] } else { [loose, self.fixed.at] };
        brush.wire(ends, if reason.is_some() { theme::ERROR } else { theme::pin_style(self.fixed.ty).0 }, true);
        if let Some(reason) = reason {
            brush.remark(brush.to_screen * pointer, &theme::sentence(reason), theme::ERROR);
        }
    }

    /// Lets go. A refused wire changes nothing. A new wire that was dropped on nothing gives its fixed end back.
    pub fn release(self, session: &mut Session) -> Result<Option<End>, String> {
        if let Some((end, _)) = &self.target {
            connect(session, &self.fixed, end)?;
        }
        match self.lifted {
            Some(from)
                if self.target.as_ref().is_none_or(|(end, _)| (&end.node, &end.port) != (&from.node, &from.port)) =>
            {
                session.edit(|document| document.graph.disconnect(&from.node, &from.port));
            }
            None if self.target.is_none() && self.over.is_none() && self.travelled => return Ok(Some(self.fixed)),
            _ => {}
        }
        Ok(None)
    }
}

/// The link, and the input that it enters. A link to a first output is just the node's name.
fn link<'a>(session: &Session, a: &'a End, b: &'a End) -> (Link<'a>, &'a End) {
    let (from, to) = if a.side == Side::Output { (a, b) } else { (b, a) };
    let checked = &session.network().checked;
    let definition = checked.find(&from.node).and_then(|index| checked.nodes()[index].definition.as_ref());
    let is_first = definition.is_none_or(|definition| definition.output(Some(&from.port)) == Some(0));
    (Link { node: &from.node, port: (!is_first).then_some(&from.port) }, to)
}

fn refusal(session: &Session, a: &End, b: &End) -> Option<String> {
    let (from, to) = link(session, a, b);
    session.refusal(from, &to.node, &to.port)
}

pub fn connect(session: &mut Session, a: &End, b: &End) -> Result<(), String> {
    refusal(session, a, b).map_or(Ok(()), Err)?;
    let (from, to) = link(session, a, b);
    session.edit(|document| document.graph.connect(from, &to.node, &to.port));
    Ok(())
}
