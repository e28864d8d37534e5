//! Computes the geometry of a whole graph on the canvas: its cards, the Bézier wires between them, and the frames
//! around them. It also finds the wires under a point or a box.

use std::collections::BTreeMap;

use eframe::egui::epaint::CubicBezierShape;
use eframe::egui::{Color32, Pos2, Rect, Stroke, vec2};

use super::card::{Card, FRAME_MARGIN, FRAME_TITLE, Pin, PinSide};
use crate::editor::session::{NodePort, OpenGraph};

/// One end of a wire.
#[derive(Clone, Copy)]
pub struct PinIndex {
    /// An index into [`CanvasLayout::cards`].
    pub card: usize,
    /// An index into that card's inputs or outputs.
    pub pin: usize,
}

pub struct CanvasWire {
    pub from: PinIndex,
    pub to: PinIndex,
}

/// The control points of a wire from an output to an input.
pub fn wire_control_points([from, to]: [Pos2; 2]) -> [Pos2; 4] {
    let reach = vec2(((to.x - from.x).abs() * 0.5).max(from.distance(to) * 0.16).clamp(12.0, 160.0), 0.0);
    [from, from + reach, to - reach, to]
}

pub struct NodeFrame {
    pub title: String,
    /// The indices of the frame's cards.
    pub members: Vec<usize>,
}

impl NodeFrame {
    /// The bounds of a frame that holds these cards.
    pub fn around(cards: impl Iterator<Item = Rect>) -> Option<Rect> {
        let rect = cards.reduce(Rect::union)?.expand(FRAME_MARGIN);
        Some(rect.with_min_y(rect.top() - FRAME_TITLE))
    }
}

pub struct CanvasLayout {
    /// The cards, sorted by name.
    pub cards: Vec<Card>,
    pub wires: Vec<CanvasWire>,
    pub frames: Vec<NodeFrame>,
}

impl CanvasLayout {
    pub fn new(open_graph: &OpenGraph, thumbnails: bool) -> Self {
        let nodes = open_graph.graph.iter().filter(|(name, _)| !open_graph.is_group_interface(name));
        let mut cards: Vec<Card> = nodes.map(|(name, node)| Card::new(open_graph, name, node, thumbnails)).collect();
        if open_graph.kind.is_some() {
            cards.extend(Card::group_interface(
                open_graph,
                cards.iter().map(|card| card.rect).reduce(Rect::union).unwrap_or(Rect::ZERO),
            ));
            cards.sort_by(|a, b| a.name.cmp(&b.name));
        }
        let mut layout = Self { cards, wires: Vec::new(), frames: Vec::new() };
        let mut frames = BTreeMap::<_, Vec<usize>>::new();
        for (name, node) in open_graph.graph.iter() {
            let Some(to) = layout.index(name) else { continue };
            if let Some(title) = &node.frame {
                frames.entry(title).or_default().push(to);
            }
            for (input, link) in &node.links {
                let link = open_graph.graph.link(link);
                let pin = layout.cards[to].inputs.iter().position(|pin| pin.name == *input);
                let (Some(from), Some(pin)) = (layout.index(link.node), pin) else { continue };
                let source = &mut layout.cards[from];
                let output =
                    source.outputs.iter().position(|pin| link.port.is_none_or(|port| port == pin.name)).unwrap_or_else(
                        || {
                            source.outputs.push(Pin::unknown(link.port.unwrap_or("output")));
                            *source = source.clone().sized_to_content();
                            source.outputs.len() - 1
                        },
                    );
                layout
                    .wires
                    .push(CanvasWire { from: PinIndex { card: from, pin: output }, to: PinIndex { card: to, pin } });
            }
        }
        layout.frames =
            frames.into_iter().map(|(title, members)| NodeFrame { title: title.clone(), members }).collect();
        layout.find_heights(open_graph);
        layout
    }

    /// Sets each card's `is_height`, by working upstream from the inputs that take a height in metres, through the
    /// nodes whose inputs are generic.
    fn find_heights(&mut self, open_graph: &OpenGraph) {
        for node in open_graph.nodes_downstream_first() {
            let (Some(index), Some(definition)) = (self.index(&node.name), &node.definition) else { continue };
            self.cards[index].is_height |=
                definition.outputs.first().is_some_and(|output| output.name == "height" && output.unit == "m");
            for input in &definition.inputs {
                let takes_height = ["height", "ground"].contains(&&*input.name) && input.unit == "m"
                    || input.ty.is_generic() && self.cards[index].is_height;
                let link = open_graph
                    .graph
                    .get(&node.name)
                    .and_then(|node| node.links.get(&input.name))
                    .filter(|_| takes_height);
                let first = link
                    .map(|link| open_graph.graph.link(link))
                    .filter(|link| link.port.is_none())
                    .and_then(|link| self.index(link.node));
                if let Some(source) = first {
                    self.cards[source].is_height = true;
                }
            }
        }
    }

    pub fn index(&self, name: &str) -> Option<usize> {
        self.cards.binary_search_by(|card| card.name.as_str().cmp(name)).ok()
    }

    pub fn find(&self, name: &str) -> Option<&Card> {
        self.index(name).map(|index| &self.cards[index])
    }

    pub fn rect_of(&self, frame: &NodeFrame) -> Rect {
        NodeFrame::around(frame.members.iter().map(|&card| self.cards[card].rect)).unwrap_or(Rect::NOTHING)
    }

    /// The box around everything.
    pub fn bounds(&self) -> Rect {
        let frames = self.frames.iter().map(|frame| self.rect_of(frame));
        self.cards.iter().map(|card| card.rect).chain(frames).reduce(Rect::union).unwrap_or(Rect::ZERO)
    }

    pub fn ends(&self, wire: &CanvasWire) -> [Pos2; 2] {
        [
            self.cards[wire.from.card].pin_at(PinSide::Output, wire.from.pin),
            self.cards[wire.to.card].pin_at(PinSide::Input, wire.to.pin),
        ]
    }

    /// The input that a wire enters. An input takes only one wire, so this identifies it.
    pub fn input_of(&self, wire: &CanvasWire) -> NodePort {
        let card = &self.cards[wire.to.card];
        NodePort::new(&card.name, &card.inputs[wire.to.pin].name)
    }

    /// The wires that cross an area, the nearest to a point first.
    pub fn wires_through(&self, area: Rect, near: Pos2) -> Vec<&CanvasWire> {
        let distance = |wire: &CanvasWire| {
            let points = Some(wire_control_points(self.ends(wire)))
                .filter(|points| Rect::from_points(points).intersects(area))?;
            let shape = CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, Stroke::NONE);
            let steps = (points[0].distance(points[3]) / 3.0).clamp(16.0, 2000.0) as u16;
            let along = (0..=steps).map(|step| shape.sample(f32::from(step) / f32::from(steps)));
            along.filter(|&point| area.contains(point)).map(|point| point.distance(near)).reduce(f32::min)
        };
        let mut found: Vec<(f32, &CanvasWire)> =
            self.wires.iter().filter_map(|wire| Some((distance(wire)?, wire))).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.into_iter().map(|(_, wire)| wire).collect()
    }
}
