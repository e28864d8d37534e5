//! The shape of everything on the canvas: each node's box and pins, the wires between them, and the frames.

use eframe::egui::{Color32, Pos2, Rect, Vec2, pos2, vec2};

use crate::document::{GROUP_INPUTS, GROUP_OUTPUTS, Input, Node, Type, label_of};
use crate::editor::session::{Port, Sheet};
use crate::editor::theme;
use crate::library::Role;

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
    pub fn unknown(name: &str) -> Self {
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

    pub fn new(sheet: &Sheet, name: &str, node: &Node, thumbnails: bool) -> Self {
        let shape = match Role::of_kind(&node.kind) {
            Some(Role::Reroute) => Shape::Dot,
            Some(Role::Note) => {
                Shape::Note(node.values.get("text").and_then(|text| text.text()).unwrap_or_default().into())
            }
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
    pub fn borders(sheet: &Sheet, around: Rect) -> [Self; 2] {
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

    pub fn fitted(mut self) -> Self {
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
