//! The geometry of a whole graph on the canvas: its cards, the Bézier wires between them, and the frames around them.

use std::collections::BTreeMap;

use eframe::egui::epaint::CubicBezierShape;
use eframe::egui::{Color32, Pos2, Rect, Stroke, vec2};

use super::card::{Card, FRAME_MARGIN, FRAME_TITLE, Pin, Side};
use crate::editor::session::{Port, Sheet};

/// One end of a wire.
#[derive(Clone, Copy)]
pub struct PinIndex {
    /// An index into [`Cards::all`].
    pub card: usize,
    /// An index into that card's inputs or outputs.
    pub pin: usize,
}

pub struct Wire {
    pub from: PinIndex,
    pub to: PinIndex,
}

/// The control points of a wire from an output to an input.
pub fn curve([from, to]: [Pos2; 2]) -> [Pos2; 4] {
    let reach = vec2(((to.x - from.x).abs() * 0.5).max(from.distance(to) * 0.16).clamp(12.0, 160.0), 0.0);
    [from, from + reach, to - reach, to]
}

pub struct Frame {
    pub title: String,
    /// Its cards.
    pub members: Vec<usize>,
}

impl Frame {
    /// The box around these of its cards.
    pub fn around(cards: impl Iterator<Item = Rect>) -> Option<Rect> {
        let rect = cards.reduce(Rect::union)?.expand(FRAME_MARGIN);
        Some(rect.with_min_y(rect.top() - FRAME_TITLE))
    }
}

pub struct Cards {
    /// In order of name.
    pub all: Vec<Card>,
    pub wires: Vec<Wire>,
    pub frames: Vec<Frame>,
}

impl Cards {
    pub fn new(sheet: &Sheet, thumbnails: bool) -> Self {
        let nodes = sheet.graph.iter().filter(|(name, _)| !sheet.is_border(name));
        let mut all: Vec<Card> = nodes.map(|(name, node)| Card::new(sheet, name, node, thumbnails)).collect();
        if sheet.kind.is_some() {
            all.extend(Card::borders(
                sheet,
                all.iter().map(|card| card.rect).reduce(Rect::union).unwrap_or(Rect::ZERO),
            ));
            all.sort_by(|a, b| a.name.cmp(&b.name));
        }
        let mut cards = Self { all, wires: Vec::new(), frames: Vec::new() };
        let mut frames = BTreeMap::<_, Vec<usize>>::new();
        for (name, node) in sheet.graph.iter() {
            let Some(to) = cards.index(name) else { continue };
            if let Some(title) = &node.frame {
                frames.entry(title).or_default().push(to);
            }
            for (input, link) in &node.links {
                let link = sheet.graph.link(link);
                let pin = cards.all[to].inputs.iter().position(|pin| pin.name == *input);
                let (Some(from), Some(pin)) = (cards.index(link.node), pin) else { continue };
                let source = &mut cards.all[from];
                let output =
                    source.outputs.iter().position(|pin| link.port.is_none_or(|port| port == pin.name)).unwrap_or_else(
                        || {
                            source.outputs.push(Pin::unknown(link.port.unwrap_or("output")));
                            *source = source.clone().fitted();
                            source.outputs.len() - 1
                        },
                    );
                cards.wires.push(Wire { from: PinIndex { card: from, pin: output }, to: PinIndex { card: to, pin } });
            }
        }
        cards.frames = frames.into_iter().map(|(title, members)| Frame { title: title.clone(), members }).collect();
        cards.find_heights(sheet);
        cards
    }

    /// Works back from the inputs that take a height in metres, through the nodes that take anything.
    fn find_heights(&mut self, sheet: &Sheet) {
        for node in sheet.backwards() {
            let (Some(index), Some(definition)) = (self.index(&node.name), &node.definition) else { continue };
            self.all[index].is_height |=
                definition.outputs.first().is_some_and(|output| output.name == "height" && output.unit == "m");
            for input in &definition.inputs {
                let takes_height =
                    input.name == "height" && input.unit == "m" || input.ty.is_generic() && self.all[index].is_height;
                let link =
                    sheet.graph.get(&node.name).and_then(|node| node.links.get(&input.name)).filter(|_| takes_height);
                let first = link
                    .map(|link| sheet.graph.link(link))
                    .filter(|link| link.port.is_none())
                    .and_then(|link| self.index(link.node));
                if let Some(source) = first {
                    self.all[source].is_height = true;
                }
            }
        }
    }

    pub fn index(&self, name: &str) -> Option<usize> {
        self.all.binary_search_by(|card| card.name.as_str().cmp(name)).ok()
    }

    pub fn find(&self, name: &str) -> Option<&Card> {
        self.index(name).map(|index| &self.all[index])
    }

    pub fn rect_of(&self, frame: &Frame) -> Rect {
        Frame::around(frame.members.iter().map(|&card| self.all[card].rect)).unwrap_or(Rect::NOTHING)
    }

    /// The box around everything.
    pub fn bounds(&self) -> Rect {
        let frames = self.frames.iter().map(|frame| self.rect_of(frame));
        self.all.iter().map(|card| card.rect).chain(frames).reduce(Rect::union).unwrap_or(Rect::ZERO)
    }

    pub fn ends(&self, wire: &Wire) -> [Pos2; 2] {
        [
            self.all[wire.from.card].pin_at(Side::Output, wire.from.pin),
            self.all[wire.to.card].pin_at(Side::Input, wire.to.pin),
        ]
    }

    /// The input that a wire enters, which is what names it.
    pub fn input_of(&self, wire: &Wire) -> Port {
        let card = &self.all[wire.to.card];
        Port::new(&card.name, &card.inputs[wire.to.pin].name)
    }

    /// The wires that cross an area, the nearest to a point first.
    pub fn wires_through(&self, area: Rect, near: Pos2) -> Vec<&Wire> {
        let distance = |wire: &Wire| {
            let points = Some(curve(self.ends(wire))).filter(|points| Rect::from_points(points).intersects(area))?;
            let shape = CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, Stroke::NONE);
            let steps = (points[0].distance(points[3]) / 3.0).clamp(16.0, 2000.0) as u16;
            let along = (0..=steps).map(|step| shape.sample(f32::from(step) / f32::from(steps)));
            along.filter(|&point| area.contains(point)).map(|point| point.distance(near)).reduce(f32::min)
        };
        let mut found: Vec<(f32, &Wire)> = self.wires.iter().filter_map(|wire| Some((distance(wire)?, wire))).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.into_iter().map(|(_, wire)| wire).collect()
    }
}
