//! The shape of everything on the canvas: each node's box and pins, the wires between them, and the frames.

use std::collections::BTreeMap;

use eframe::egui::epaint::CubicBezierShape;
use eframe::egui::{Color32, Pos2, Rect, Stroke, Vec2, pos2, vec2};

use crate::document::{GROUP_INPUTS, GROUP_OUTPUTS, Input, Node, Type, label_of};
use crate::editor::session::{Port, Sheet};
use crate::editor::theme;
use crate::library::{NOTE, REROUTE};

pub const WIDTH: f32 = 132.0;
pub const HEADER: f32 = 20.0;
pub const ROW: f32 = 15.0;
pub const THUMBNAIL: f32 = 44.0;
pub const DOT: f32 = 14.0;
pub const NOTE_WIDTH: f32 = 200.0;
pub const FRAME_MARGIN: f32 = 8.0;
pub const FRAME_TITLE: f32 = 18.0;
const PADDING: f32 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Input,
    Output,
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Self::Input { Self::Output } else { Self::Input }
    }
}

#[derive(Clone)]
pub struct Pin {
    pub name: String,
    pub label: String,
    pub ty: Type,
}

impl Pin {
    fn new(name: &str, label: &str, ty: Type) -> Self {
        Self { name: name.into(), label: label_of(name, label), ty }
    }

    /// A port that the file mentions and the library does not. It is drawn, so that its wire can be seen and pulled.
    fn unknown(name: &str) -> Self {
        Self::new(name, "", Type::Any)
    }
}

#[derive(Clone, Default, PartialEq)]
pub enum Shape {
    #[default]
    Node,
    /// It stands for the inputs or the outputs of the open group, and keeps its own place.
    Border,
    Dot,
    Note(String),
}

#[derive(Clone)]
pub struct Card {
    pub name: String,
    pub shape: Shape,
    pub color: Color32,
    pub rect: Rect,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
    /// It shows every input that could take a wire, because one is held over it.
    pub is_opened: bool,
    pub is_muted: bool,
    pub has_thumbnail: bool,
    /// Its first output is, or goes on to be, the height of some land.
    pub is_height: bool,
}

impl Card {
    fn blank(name: &str, shape: Shape, at: Pos2) -> Self {
        Self {
            name: name.into(),
            shape,
            color: theme::family_color(""),
            rect: Rect::from_min_size(at, vec2(WIDTH, 0.0)),
            inputs: Vec::new(),
            outputs: Vec::new(),
            is_opened: false,
            is_muted: false,
            has_thumbnail: false,
            is_height: false,
        }
    }

    fn new(sheet: &Sheet, name: &str, node: &Node, thumbnails: bool) -> Self {
        let shape = match node.kind.as_str() {
            REROUTE => Shape::Dot,
            NOTE => Shape::Note(node.values.get("text").and_then(|text| text.text()).unwrap_or_default().into()),
            _ => Shape::Node,
        };
        let mut card = Self { is_muted: node.muted, ..Self::blank(name, shape, node.at.unwrap_or_default().into()) };
        if let Some((checked, definition)) =
            sheet.node(name).and_then(|checked| Some((checked, checked.definition.as_ref()?)))
        {
            let has_pin = |port: &&Input| {
                node.links.contains_key(&port.name) || definition.takes_wire(port) && (port.pin || !port.ty.has_value())
            };
            card.inputs = definition
                .inputs
                .iter()
                .filter(has_pin)
                .map(|port| Pin::new(&port.name, &port.label, checked.resolve(port.ty)))
                .collect();
            card.outputs = definition
                .outputs
                .iter()
                .map(|port| Pin::new(&port.name, &port.label, checked.resolve(port.ty)))
                .collect();
            card.color = theme::family_color(definition.family());
            // A blend that only lends itself to layers has nothing of its own to show.
            let only_lends = node.links.is_empty() && card.outputs.last().is_some_and(|pin| pin.ty == Type::Blend);
            card.has_thumbnail = thumbnails
                && card.shape == Shape::Node
                && !only_lends
                && card.outputs.first().is_some_and(|pin| Sheet::can_show(pin.ty));
        }
        let unknown: Vec<Pin> = node
            .links
            .keys()
            .filter(|name| card.inputs.iter().all(|pin| pin.name != **name))
            .map(|name| Pin::unknown(name))
            .collect();
        card.inputs.extend(unknown);
        card.fitted()
    }

    /// The open group's inputs and outputs, to either side of its nodes.
    fn borders(sheet: &Sheet, around: Rect) -> [Self; 2] {
        let spare = (!sheet.is_locked()).then(|| Pin::new(Port::NEW, "New…", Type::Any));
        let inputs =
            sheet.inputs.iter().map(|port| Pin::new(&port.name, &port.label, port.ty)).chain(spare.clone()).collect();
        let outputs =
            sheet.outputs.iter().map(|port| Pin::new(&port.name, &port.label, port.ty)).chain(spare).collect();
        [
            Self {
                outputs: inputs,
                ..Self::blank(GROUP_INPUTS, Shape::Border, around.left_top() - vec2(WIDTH + 70.0, 0.0))
            }
            .fitted(),
            Self { inputs: outputs, ..Self::blank(GROUP_OUTPUTS, Shape::Border, around.right_top() + vec2(70.0, 0.0)) }
                .fitted(),
        ]
    }

    /// With a pin for each input that a wire from `from` could enter. A group's inputs can feed plain values too.
    pub fn opened(&self, sheet: &Sheet, from: Type) -> Self {
        let mut card = Self { is_opened: true, has_thumbnail: false, ..self.clone() };
        if let Some((checked, definition)) =
            sheet.node(&self.name).and_then(|checked| Some((checked, checked.definition.as_ref()?)))
        {
            let is_spare = |port: &&Input| self.inputs.iter().all(|pin| pin.name != port.name);
            let spare = definition.inputs.iter().filter(is_spare).filter(|port| {
                definition.takes_wire(port) || port.ty == from || from == Type::Any && sheet.kind.is_some()
            });
            card.inputs.extend(spare.map(|port| Pin::new(&port.name, &port.label, checked.resolve(port.ty))));
        }
        let card = card.fitted();
        Self { rect: card.rect.union(self.rect), ..card }
    }

    pub fn title(&self) -> &str {
        match (&self.shape, self.name.as_str()) {
            (Shape::Border, GROUP_INPUTS) => "Group inputs",
            (Shape::Border, _) => "Group outputs",
            (_, name) => name,
        }
    }

    pub fn pins(&self) -> impl Iterator<Item = (Side, usize, &Pin)> {
        let inputs = self.inputs.iter().enumerate().map(|(index, pin)| (Side::Input, index, pin));
        inputs.chain(self.outputs.iter().enumerate().map(|(index, pin)| (Side::Output, index, pin)))
    }

    pub fn pin_at(&self, side: Side, index: usize) -> Pos2 {
        let x = if side == Side::Input { self.rect.left() } else { self.rect.right() };
        match self.shape {
            Shape::Dot => self.rect.center(),
            _ => pos2(x, self.rect.top() + HEADER + PADDING + (index as f32 + 0.5) * ROW),
        }
    }

    pub fn thumbnail_rect(&self) -> Rect {
        self.rect.with_min_y(self.rect.bottom() - THUMBNAIL)
    }

    fn fitted(mut self) -> Self {
        let rows = self.inputs.len().max(self.outputs.len()) as f32;
        let size = match &self.shape {
            Shape::Dot => Vec2::splat(DOT),
            Shape::Note(text) => vec2(NOTE_WIDTH, 14.0 + 14.5 * lines_of(text) as f32),
            _ => vec2(WIDTH, HEADER + 2.0 * PADDING + ROW * rows + if self.has_thumbnail { THUMBNAIL } else { 0.0 }),
        };
        self.rect = Rect::from_min_size(self.rect.min, size);
        self
    }
}

/// A guess that needs no font, and errs on the tall side.
fn lines_of(note: &str) -> usize {
    const LETTERS: usize = 31;
    let of_paragraph = |paragraph: &str| {
        let words =
            paragraph.split(' ').map(|word| word.chars().map(|letter| letter.len_utf8().div_ceil(2)).sum::<usize>());
        words
            .fold((1, 0), |(lines, used), word| {
                if used + word > LETTERS {
                    (lines + word.div_ceil(LETTERS), word % LETTERS + 1)
                } else {
                    (lines, used + word + 1)
                }
            })
            .0
    };
    note.split('\n').map(of_paragraph).sum()
}

/// Each end is a card and one of its pins.
pub struct Wire {
    pub from: (usize, usize),
    pub to: (usize, usize),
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
        let (mut cards, mut frames) =
            (Self { all, wires: Vec::new(), frames: Vec::new() }, BTreeMap::<_, Vec<usize>>::new());
        for (name, node) in sheet.graph.iter() {
            let Some(to) = cards.index(name) else { continue };
            node.frame.iter().for_each(|title| frames.entry(title).or_default().push(to));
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
                cards.wires.push(Wire { from: (from, output), to: (to, pin) });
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
                first.into_iter().for_each(|source| self.all[source].is_height = true);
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
        [self.all[wire.from.0].pin_at(Side::Output, wire.from.1), self.all[wire.to.0].pin_at(Side::Input, wire.to.1)]
    }

    /// The input that a wire enters, which is what names it.
    pub fn input_of(&self, wire: &Wire) -> Port {
        let card = &self.all[wire.to.0];
        Port::new(&card.name, &card.inputs[wire.to.1].name)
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
