//! The intermediate representation of one pass: functions of a sample in static single-assignment (SSA) form, and the
//! slots of data that they read.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::node::{ExposedParameter, NetworkNode, NetworkPort};
use crate::document::Type;
use crate::library::Literal;

pub struct Program {
    /// Each after those that it calls. The entries come last, in the order that they were asked for.
    pub(super) functions: Vec<ProgramFunction>,
    pub slots: Vec<Slot>,
    /// The values that an exported shader takes as uniforms, by the index of their slot.
    pub exposed: BTreeMap<usize, Arc<ExposedParameter>>,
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
    /// A line that such a node gives.
    Line {
        node: usize,
        line: usize,
    },
    /// The texture set that the node at this index gives.
    Scan(usize),
    /// The cache of a wire of this type.
    Cache(NetworkPort, Type),
}

pub struct ProgramFunction {
    pub kind: FunctionKind,
    pub body: Vec<Instruction>,
    pub result: Operand,
}

pub enum FunctionKind {
    Entry(Type),
    /// Gives all the outputs of a node that is used in several places.
    Shared(Arc<NetworkNode>),
}

/// Makes one local, which later instructions of its function know by its index.
pub struct Instruction {
    pub node: Arc<NetworkNode>,
    pub op: Op,
}

pub enum Op {
    /// The node's own `eval`.
    Eval(Vec<Operand>),
    /// The sample at which the node reads its one-tap input.
    Place(TapPlacement),
    /// A shared function, at this sample.
    Call(usize, Operand),
    /// An array of the input's values at its taps. Within the value, the sample is [`Operand::Tapped`].
    /// If the node counts the taps that it needs, the arguments for that come last.
    Taps(TapPlacement, Operand, Vec<Operand>),
}

/// A call of the function that places the taps of this input.
pub struct TapPlacement {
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

impl Operand {
    /// `functions` holds the cost of each that it may call.
    fn cost(&self, functions: &[u64]) -> u64 {
        match self {
            Self::Call(function, _) => functions[*function],
            Self::Cached(..) => 1,
            Self::Member(inner, _) | Self::Widened(inner, _) | Self::Limited(inner, ..) => inner.cost(functions),
            _ => 0,
        }
    }
}

impl Program {
    /// How often a node's function runs for one sample of the last entry, with each octave of a noise counted.
    pub fn cost(&self) -> u64 {
        let mut costs: Vec<u64> = Vec::new();
        for function in &self.functions {
            let of_all =
                |operands: &[Operand]| operands.iter().map(|operand| operand.cost(&costs)).fold(0, u64::saturating_add);
            let of_instruction = |Instruction { node, op }: &Instruction| match op {
                Op::Eval(arguments) => of_all(arguments).saturating_add(node.octaves()),
                Op::Place(_) => 0,
                Op::Call(function, _) => costs[*function],
                Op::Taps(placement, value, _) => value.cost(&costs).saturating_mul(node.taps(placement.input).into()),
            };
            costs.push(function.body.iter().map(of_instruction).fold(0, u64::saturating_add));
        }
        costs.pop().unwrap_or(0)
    }

    /// A node of the project that brings this kind's code into the program.
    pub fn owner_of(&self, kind: &str) -> Option<&str> {
        let mut nodes = self.functions.iter().flat_map(|function| &function.body).map(|instruction| &instruction.node);
        nodes.find(|node| node.definition.kind == kind).map(|node| &*node.owner)
    }
}
