//! One pass in single-assignment form: functions of a sample, and the data that they read.

use std::sync::Arc;

use super::network::{Node, Port};
use crate::document::Type;
use crate::library::Literal;

pub struct Program {
    /// Each after those that it calls. The entries come last, in the order that they were asked for.
    pub(super) functions: Vec<Function>,
    pub slots: Vec<Slot>,
}

/// Something that the code reads but does not contain.
#[derive(Clone, Debug, PartialEq)]
pub enum Slot {
    Value(Literal),
    WorldSize,
    /// A grid that the raster node at this index of the network gives.
    Layer {
        node: usize,
        layer: usize,
    },
    /// The texture set that the node at this index gives.
    Scan(usize),
    /// The cache of a wire of this type.
    Cache(Port, Type),
}

pub struct Function {
    pub role: Role,
    pub body: Vec<Instruction>,
    pub result: Operand,
}

pub enum Role {
    Entry(Type),
    /// Gives all the outputs of a node that is used in several places.
    Shared(Arc<Node>),
}

/// Makes one local, which later instructions of its function know by its index.
pub struct Instruction {
    pub node: Arc<Node>,
    pub op: Op,
}

pub enum Op {
    /// The node's own `eval`.
    Eval(Vec<Operand>),
    /// The sample at which the node reads its one-tap input.
    Place(Placement),
    /// A shared function, at this sample.
    Call(usize, Operand),
    /// An array of the input's values at its taps. Within the value, the sample is [`Operand::Tapped`].
    /// If the node counts the taps that it needs, the arguments for that come last.
    Taps(Placement, Operand, Vec<Operand>),
}

/// A call of the function that places the taps of this input.
pub struct Placement {
    pub input: usize,
    pub arguments: Vec<Operand>,
}

#[derive(Clone)]
pub enum Operand {
    Sample,
    Shading,
    /// The counter of the loop over taps.
    Tap,
    /// The sample of that tap.
    Tapped,
    Local(usize),
    Slot(usize),
    /// An option's index and name. It is part of the code, so that the driver drops the others.
    Choice(usize, Arc<str>),
    Constant(Literal),
    Nothing(Type),
    Call(usize, Box<Operand>),
    /// A cache's slot, read at a sample.
    Cached(usize, Box<Operand>),
    Member(Box<Operand>, String),
    Widened(Box<Operand>, Type),
    /// A wire held to the hard limits of the port that it enters.
    Limited(Box<Operand>, Type, [f32; 2]),
    /// An array with the same value at each tap.
    Repeated(Box<Operand>, u32),
}

impl Program {
    /// A node of the project that brings this kind's code into the program.
    pub fn owner_of(&self, kind: &str) -> Option<&str> {
        let mut nodes = self.functions.iter().flat_map(|function| &function.body).map(|instruction| &instruction.node);
        nodes.find(|node| node.definition.kind == kind).map(|node| &*node.owner)
    }
}
