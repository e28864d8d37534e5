//! Tracks a wire while it is dragged: which pin it would connect to, and whether that connection is allowed.

use eframe::egui::{Pos2, vec2};

use super::card::{Card, PinSide, ROW};
use super::layout::CanvasLayout;
use super::paint::CanvasPainter;
use crate::document::Type;
use crate::editor::edits::{EditError, EditResult, wires};
use crate::editor::session::{NodePort, Session};
use crate::editor::theme;
use crate::library::Definition;
use crate::text::capitalize;

#[derive(Clone, Debug, PartialEq)]
pub struct WireEnd {
    pub port: NodePort,
    pub side: PinSide,
    pub ty: Type,
    pub at: Pos2,
}

impl WireEnd {
    pub fn of(card: &Card, side: PinSide, index: usize) -> Self {
        let pin = if side == PinSide::Input { &card.inputs[index] } else { &card.outputs[index] };
        Self { port: NodePort::new(&card.name, &pin.name), side, ty: pin.ty, at: card.pin_at(side, index) }
    }

    /// The cost of joining it to a port of this type, as [`wires::conversion_cost`] gives it.
    fn conversion_cost(&self, ty: Type) -> Option<u8> {
        if self.side == PinSide::Output {
            wires::conversion_cost(self.ty, ty)
        } else {
            wires::conversion_cost(ty, self.ty)
        }
    }

    /// The port of a new node that suits it best, if any does, with the conversion cost.
    pub fn best_port<'a>(&self, definition: &'a Definition) -> Option<(u8, &'a str)> {
        if self.side == PinSide::Output {
            wires::best_input(definition, self.ty)
        } else {
            wires::best_output(definition, self.ty)
        }
    }

    /// Returns its own port and the other one, with the output first.
    fn ordered_with<'a>(&'a self, other: &'a NodePort) -> (&'a NodePort, &'a NodePort) {
        if self.side == PinSide::Output { (&self.port, other) } else { (other, &self.port) }
    }

    pub fn connect(&self, session: &mut Session, other: &NodePort) -> EditResult {
        let (from, to) = self.ordered_with(other);
        wires::connect(session, from, to)
    }
}

/// The pin that a dragged wire would land on.
struct DropTarget {
    end: WireEnd,
    /// Why the wire may not land there.
    refusal: Option<EditError>,
}

pub struct WireDrag {
    fixed: WireEnd,
    /// The input that an existing wire was pulled off.
    detached: Option<WireEnd>,
    target: Option<DropTarget>,
    /// The card under the pointer.
    hovered_card: Option<Card>,
    /// Whether the pointer is well away from the fixed end, so that this was more than a click on a pin.
    has_travelled: bool,
}

impl WireDrag {
    /// Dragging from an input that has a wire picks that wire up.
    pub fn from_pin(card: &Card, side: PinSide, index: usize, layout: &CanvasLayout) -> Self {
        let here = WireEnd::of(card, side, index);
        let wire = layout.wires.iter().find(|wire| {
            side == PinSide::Input && wire.to.pin == index && layout.cards[wire.to.card].name == card.name
        });
        let (fixed, lifted) = match wire {
            Some(wire) => (WireEnd::of(&layout.cards[wire.from.card], PinSide::Output, wire.from.pin), Some(here)),
            None => (here, None),
        };
        Self { fixed, detached: lifted, target: None, hovered_card: None, has_travelled: false }
    }

    /// The input that an existing wire was pulled off.
    pub fn detached(&self) -> Option<&NodePort> {
        self.detached.as_ref().map(|end| &end.port)
    }

    /// Finds the pin that the pointer means. Returns the card under the pointer, expanded if the wire needs an input.
    pub fn update_target(
        &mut self,
        pointer: Pos2,
        slack: f32,
        layout: &CanvasLayout,
        session: &Session,
    ) -> Option<Card> {
        let side = self.fixed.side.opposite();
        self.has_travelled = pointer.distance(self.fixed.at) > 2.0 * slack;
        let is_under = |card: &Card| card.rect.expand2(vec2(slack, 2.0)).contains(pointer);
        self.hovered_card = self.hovered_card.take().filter(is_under).or_else(|| {
            let card = layout.cards.iter().rfind(|card| is_under(card) && card.name != self.fixed.port.node)?;
            Some(if side == PinSide::Input { card.expanded(session.open_graph(), self.fixed.ty) } else { card.clone() })
        });
        let end = self.hovered_card.as_ref().and_then(|card| {
            let ends = || {
                card.pins()
                    .filter(|(pin_side, ..)| *pin_side == side)
                    .map(|(_, index, _)| WireEnd::of(card, side, index))
            };
            // On a row it means that row's pin; on the header, the one that suits it best.
            let on_row = ends().find(|end| (end.at.y - pointer.y).abs() <= ROW / 2.0);
            let is_taken = |end: &WireEnd| {
                side == PinSide::Input
                    && session
                        .open_graph()
                        .graph
                        .get(&end.port.node)
                        .is_some_and(|node| node.links.contains_key(&end.port.name))
            };
            on_row.or_else(|| {
                ends().min_by_key(|end| (self.fixed.conversion_cost(end.ty).unwrap_or(u8::MAX), is_taken(end)))
            })
        });
        if end.as_ref() != self.target.as_ref().map(|target| &target.end) {
            let refusal = end
                .as_ref()
                .map(|end| self.fixed.ordered_with(&end.port))
                .and_then(|(from, to)| wires::connection_error(session, from, to));
            self.target = end.map(|end| DropTarget { end, refusal });
        }
        self.hovered_card.clone()
    }

    pub fn paint(&self, painter: &CanvasPainter<'_>, pointer: Pos2) {
        let loose = self.target.as_ref().map_or(pointer, |target| target.end.at);
        let reason = self.target.as_ref().and_then(|target| target.refusal.as_ref());
        let ends = if self.fixed.side == PinSide::Output { [self.fixed.at, loose] } else { [loose, self.fixed.at] };
        painter.wire(ends, if reason.is_some() { theme::ERROR } else { theme::pin_style(self.fixed.ty).0 }, true);
        if let Some(reason) = reason {
            painter.callout(painter.to_screen * pointer, &capitalize(&reason.to_string()), theme::ERROR);
        }
    }

    /// Ends the drag. A refused wire changes nothing. If a new wire was dropped on empty canvas, returns its fixed end.
    pub fn release(self, session: &mut Session) -> Result<Option<WireEnd>, EditError> {
        if let Some(DropTarget { end, .. }) = &self.target {
            self.fixed.connect(session, &end.port)?;
        }
        match self.detached {
            Some(from) if self.target.as_ref().is_none_or(|target| target.end.port != from.port) => {
                session.edit_graph(|graph| graph.disconnect(&from.port.node, &from.port.name));
            }
            None if self.target.is_none() && self.hovered_card.is_none() && self.has_travelled => {
                return Ok(Some(self.fixed));
            }
            _ => {}
        }
        Ok(None)
    }
}
