//! The shape of each node on the canvas: its box, its pins, and the wires between them.

use eframe::egui::{Color32, Pos2, Rect, pos2, vec2};

use crate::compile::{Checked, CheckedNode};
use crate::document::{Graph, Input, Node, Output, Type, label_of};
use crate::editor::theme;

pub const WIDTH: f32 = 132.0;
pub const HEADER: f32 = 22.0;
pub const ROW: f32 = 17.0;
const PADDING: f32 = 3.0;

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
    pub help: String,
    pub ty: Type,
}

impl Pin {
    /// A port that the file mentions and the library does not. It is drawn, so that its wire can be seen and pulled.
    fn unknown(name: &str) -> Self {
        Self { name: name.into(), label: label_of(name, ""), help: String::new(), ty: Type::Field }
    }
}

#[derive(Clone)]
pub struct Card {
    pub name: String,
    pub color: Color32,
    pub rect: Rect,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
    /// The inputs that could take a wire too. They show while a wire is held over the card.
    spare: Vec<Pin>,
    pub is_opened: bool,
}

impl Card {
    fn new(node: &Node, checked: &CheckedNode) -> Self {
        let input = |port: &Input| Pin {
            name: port.name.clone(),
            label: label_of(&port.name, &port.label),
            help: port.help.clone(),
            ty: checked.resolve(port.ty),
        };
        let output = |port: &Output| Pin {
            name: port.name.clone(),
            label: label_of(&port.name, &port.label),
            help: port.help.clone(),
            ty: checked.resolve(port.ty),
        };
        let definition = checked.definition.as_deref();
        let wirable = definition
            .iter()
            .flat_map(|definition| definition.inputs.iter().filter(|port| definition.takes_wire(port)));
        let (shown, spare): (Vec<&Input>, _) =
            wirable.partition(|port| port.pin || !port.ty.has_value() || node.links.contains_key(&port.name));
        let unknown = node
            .links
            .keys()
            .filter(|name| !shown.iter().any(|port| port.name == **name))
            .map(|name| Pin::unknown(name));
        let mut card = Self {
            name: checked.name.clone(),
            color: theme::family_color(definition.map_or("", |definition| definition.family())),
            rect: Rect::from_min_size(node.at.unwrap_or_default().into(), vec2(WIDTH, 0.0)),
            inputs: shown.iter().copied().map(input).chain(unknown).collect(),
            outputs: definition.iter().flat_map(|definition| &definition.outputs).map(output).collect(),
            spare: spare.into_iter().map(input).collect(),
            is_opened: false,
        };
        card.fit();
        card
    }

    pub fn opened(&self) -> Self {
        let mut card = Self { is_opened: true, ..self.clone() };
        card.inputs.append(&mut card.spare);
        card.fit();
        card
    }

    pub fn pins(&self) -> impl Iterator<Item = (Side, usize, &Pin)> {
        let inputs = self.inputs.iter().enumerate().map(|(index, pin)| (Side::Input, index, pin));
        inputs.chain(self.outputs.iter().enumerate().map(|(index, pin)| (Side::Output, index, pin)))
    }

    pub fn pin_at(&self, side: Side, index: usize) -> Pos2 {
        pos2(
            if side == Side::Input { self.rect.left() } else { self.rect.right() },
            self.rect.top() + HEADER + PADDING + (index as f32 + 0.5) * ROW,
        )
    }

    fn fit(&mut self) {
        self.rect.set_height(HEADER + 2.0 * PADDING + ROW * self.inputs.len().max(self.outputs.len()) as f32);
    }
}

/// Each end is a card and one of its pins.
pub struct Wire {
    pub from: (usize, usize),
    pub to: (usize, usize),
}

pub struct Cards {
    /// In order of name, like the checked nodes.
    pub all: Vec<Card>,
    pub wires: Vec<Wire>,
}

impl Cards {
    pub fn new(graph: &Graph, checked: &Checked) -> Self {
        let mut all: Vec<Card> =
            graph.iter().zip(checked.nodes()).map(|((_, node), checked)| Card::new(node, checked)).collect();
        let mut wires = Vec::new();
        for (to, (_, node)) in graph.iter().enumerate() {
            for (input, link) in &node.links {
                let link = graph.link(link);
                let (Some(from), Some(pin)) =
                    (checked.find(link.node), all[to].inputs.iter().position(|pin| pin.name == *input))
                else {
                    continue;
                };
                let source = &mut all[from];
                let output =
                    source.outputs.iter().position(|pin| link.port.is_none_or(|port| port == pin.name)).unwrap_or_else(
                        || {
                            source.outputs.push(Pin::unknown(link.port.unwrap_or("output")));
                            source.fit();
                            source.outputs.len() - 1
                        },
                    );
                wires.push(Wire { from: (from, output), to: (to, pin) });
            }
        }
        Self { all, wires }
    }

    pub fn find(&self, name: &str) -> Option<&Card> {
        self.all.binary_search_by(|card| card.name.as_str().cmp(name)).ok().map(|index| &self.all[index])
    }
}
