//! Computes the geometry of a card, which is the box that stands for one node on the canvas: its size, header, pins and
//! thumbnail. All lengths are in graph coordinates, and need no font.

use eframe::egui::{Color32, Pos2, Rect, Vec2, pos2, vec2};

use crate::document::{GROUP_INPUTS, GROUP_OUTPUTS, InputPort, Node, Type, label_of};
use crate::editor::session::{NodePort, OpenGraph};
use crate::editor::theme;
use crate::library::Role;

pub const WIDTH: f32 = 132.0;
pub const HEADER: f32 = 20.0;
pub const ROW: f32 = 15.0;
pub const THUMBNAIL: f32 = 44.0;
pub const REROUTE_SIZE: f32 = 14.0;
pub const NOTE_WIDTH: f32 = 200.0;
pub const FRAME_MARGIN: f32 = 8.0;
pub const FRAME_TITLE: f32 = 18.0;
const PADDING: f32 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PinSide {
    Input,
    Output,
}

impl PinSide {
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

    /// A pin for a port that the file mentions and the library does not know. It is drawn, so that its wire can be seen
    /// and pulled.
    pub fn unknown(name: &str) -> Self {
        Self::new(name, "", Type::Any)
    }
}

#[derive(Clone, Default, PartialEq)]
pub enum CardShape {
    #[default]
    Node,
    /// The card for the inputs or the outputs of the open group. It is positioned automatically.
    GroupInterface,
    Reroute,
    Note(String),
}

#[derive(Clone)]
pub struct Card {
    pub name: String,
    pub shape: CardShape,
    pub color: Color32,
    pub rect: Rect,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
    /// Whether it shows every input that could take a wire, because a wire is being dragged over it.
    pub is_expanded: bool,
    pub is_muted: bool,
    pub has_thumbnail: bool,
    /// Its first output is, or goes on to be, the height of some land.
    pub is_height: bool,
}

impl Card {
    fn blank(name: &str, shape: CardShape, at: Pos2) -> Self {
        Self {
            name: name.into(),
            shape,
            color: theme::family_color(""),
            rect: Rect::from_min_size(at, vec2(WIDTH, 0.0)),
            inputs: Vec::new(),
            outputs: Vec::new(),
            is_expanded: false,
            is_muted: false,
            has_thumbnail: false,
            is_height: false,
        }
    }

    pub fn new(open_graph: &OpenGraph, name: &str, node: &Node, thumbnails: bool) -> Self {
        let shape = match Role::of_kind(&node.kind) {
            Some(Role::Reroute) => CardShape::Reroute,
            Some(Role::Note) => {
                CardShape::Note(node.values.get("text").and_then(|text| text.text()).unwrap_or_default().into())
            }
            _ => CardShape::Node,
        };
        let mut card = Self { is_muted: node.muted, ..Self::blank(name, shape, node.at.unwrap_or_default().into()) };
        if let Some((checked, definition)) =
            open_graph.node(name).and_then(|checked| Some((checked, checked.definition.as_ref()?)))
        {
            let has_pin = |port: &&InputPort| {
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
                && card.shape == CardShape::Node
                && !only_lends
                && card.outputs.first().is_some_and(|pin| OpenGraph::can_preview(pin.ty));
        }
        let unknown: Vec<Pin> = node
            .links
            .keys()
            .filter(|name| card.inputs.iter().all(|pin| pin.name != **name))
            .map(|name| Pin::unknown(name))
            .collect();
        card.inputs.extend(unknown);
        card.sized_to_content()
    }

    /// Makes the cards for the open group's inputs and outputs, on either side of its nodes.
    pub fn group_interface(open_graph: &OpenGraph, around: Rect) -> [Self; 2] {
        let spare = (!open_graph.is_read_only()).then(|| Pin::new(NodePort::NEW, "New…", Type::Any));
        let inputs = open_graph
            .inputs
            .iter()
            .map(|port| Pin::new(&port.name, &port.label, port.ty))
            .chain(spare.clone())
            .collect();
        let outputs =
            open_graph.outputs.iter().map(|port| Pin::new(&port.name, &port.label, port.ty)).chain(spare).collect();
        [
            Self {
                outputs: inputs,
                ..Self::blank(GROUP_INPUTS, CardShape::GroupInterface, around.left_top() - vec2(WIDTH + 70.0, 0.0))
            }
            .sized_to_content(),
            Self {
                inputs: outputs,
                ..Self::blank(GROUP_OUTPUTS, CardShape::GroupInterface, around.right_top() + vec2(70.0, 0.0))
            }
            .sized_to_content(),
        ]
    }

    /// Returns a copy with a pin for each input that a wire of type `from` could enter. A group's inputs can feed plain
    /// values too.
    pub fn expanded(&self, open_graph: &OpenGraph, from: Type) -> Self {
        let mut card = Self { is_expanded: true, has_thumbnail: false, ..self.clone() };
        if let Some((checked, definition)) =
            open_graph.node(&self.name).and_then(|checked| Some((checked, checked.definition.as_ref()?)))
        {
            let is_spare = |port: &&InputPort| self.inputs.iter().all(|pin| pin.name != port.name);
            let spare = definition.inputs.iter().filter(is_spare).filter(|port| {
                definition.takes_wire(port) || port.ty == from || from == Type::Any && open_graph.kind.is_some()
            });
            card.inputs.extend(spare.map(|port| Pin::new(&port.name, &port.label, checked.resolve(port.ty))));
        }
        let card = card.sized_to_content();
        Self { rect: card.rect.union(self.rect), ..card }
    }

    pub fn title(&self) -> &str {
        match (&self.shape, self.name.as_str()) {
            (CardShape::GroupInterface, GROUP_INPUTS) => "Group inputs",
            (CardShape::GroupInterface, _) => "Group outputs",
            (_, name) => name,
        }
    }

    pub fn pins(&self) -> impl Iterator<Item = (PinSide, usize, &Pin)> {
        let inputs = self.inputs.iter().enumerate().map(|(index, pin)| (PinSide::Input, index, pin));
        inputs.chain(self.outputs.iter().enumerate().map(|(index, pin)| (PinSide::Output, index, pin)))
    }

    pub fn pin_at(&self, side: PinSide, index: usize) -> Pos2 {
        let x = if side == PinSide::Input { self.rect.left() } else { self.rect.right() };
        match self.shape {
            CardShape::Reroute => self.rect.center(),
            _ => pos2(x, self.rect.top() + HEADER + PADDING + (index as f32 + 0.5) * ROW),
        }
    }

    pub fn thumbnail_rect(&self) -> Rect {
        self.rect.with_min_y(self.rect.bottom() - THUMBNAIL)
    }

    pub fn sized_to_content(mut self) -> Self {
        let rows = self.inputs.len().max(self.outputs.len()) as f32;
        let size = match &self.shape {
            CardShape::Reroute => Vec2::splat(REROUTE_SIZE),
            CardShape::Note(text) => vec2(NOTE_WIDTH, 14.0 + 14.5 * estimate_lines(text) as f32),
            _ => vec2(WIDTH, HEADER + 2.0 * PADDING + ROW * rows + if self.has_thumbnail { THUMBNAIL } else { 0.0 }),
        };
        self.rect = Rect::from_min_size(self.rect.min, size);
        self
    }
}

/// Estimates how many lines a note wraps to. It needs no font, and errs on the tall side.
fn estimate_lines(note: &str) -> usize {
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
