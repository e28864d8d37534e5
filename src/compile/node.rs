//! One node of an expanded network, and the sources of its inputs: earlier nodes, values and constants.

use std::sync::Arc;

use crate::document::{InputPort, Type};
use crate::library::{Definition, DefinitionBody, Literal, NodeCode, NodeFunction, NodeParameter, NodeVariant};

/// An output of the node at this index of [`Network::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NetworkPort {
    pub node: usize,
    pub output: usize,
}

/// A value that an exported shader takes as a uniform.
#[derive(Debug, PartialEq)]
pub struct ExposedParameter {
    /// The node's own name, after those of the groups around it.
    pub node: String,
    pub input: InputPort,
    pub value: Literal,
}

/// Where a node's input comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum InputSource {
    Port(NetworkPort),
    Value(Literal),
    /// A uniform in an exported shader, and an ordinary value everywhere else.
    Exposed(Literal, Arc<ExposedParameter>),
    /// A value that no project can change, and so is written into the code.
    Constant(Literal),
    /// The blend node with this index among those met while expanding.
    Blend(usize),
    /// An absent input, or the plain default of a type that has no values.
    Nothing,
}

impl InputSource {
    pub fn port(&self) -> Option<NetworkPort> {
        match self {
            Self::Port(port) => Some(*port),
            _ => None,
        }
    }

    pub fn literal(&self) -> Option<&Literal> {
        match self {
            Self::Value(literal) | Self::Exposed(literal, _) | Self::Constant(literal) => Some(literal),
            _ => None,
        }
    }

    /// What an input has when nothing is given for it.
    pub(super) fn default_for(input: &InputPort, ty: Type) -> Self {
        let default = Definition::default_of(input).filter(|_| !input.optional);
        let literal = default.and_then(|value| Literal::read(input, ty, &value).ok());
        literal.map_or(Self::Nothing, |literal| Self::of(literal, true))
    }

    /// Widens a value to a port's type, and clamps it to that port's limits.
    pub(super) fn coerced_to(&self, port: &InputPort, ty: Type) -> Self {
        match self {
            Self::Value(literal) => Self::Value(literal.coerced_to(port, ty)),
            Self::Exposed(literal, exposure) => Self::Exposed(literal.coerced_to(port, ty), exposure.clone()),
            Self::Constant(literal) => Self::Constant(literal.coerced_to(port, ty)),
            other => other.clone(),
        }
    }

    /// A node's own seed, moved on by the project's. Seeds that were equal stay equal, so nodes that were meant to match
    /// still do. It wraps around within the port's limits.
    pub(super) fn reseeded(&self, project_seed: u32, port: &InputPort) -> Self {
        /// A prime that is far above the seeds that people type, so that no two variations share one.
        const STRIDE: i64 = 100_003;
        let [low, high] = port.limits.unwrap_or([f64::MIN, f64::MAX]).map(|limit| i64::from(limit as i32));
        let varied = |literal: &Literal| match literal.coerced_to(port, port.ty) {
            Literal::Int(own) if project_seed != 0 => {
                let moved = i64::from(own) - low + STRIDE * i64::from(project_seed);
                Literal::Int((low + moved.rem_euclid(high - low + 1)) as i32)
            }
            other => other,
        };
        match self {
            Self::Value(literal) => Self::Value(varied(literal)),
            Self::Exposed(literal @ Literal::Int(_), exposure) if project_seed != 0 => {
                let ExposedParameter { node, input, .. } = &**exposure;
                let exposure = ExposedParameter { node: node.clone(), input: input.clone(), value: varied(literal) };
                Self::Exposed(varied(literal), exposure.into())
            }
            other => other.coerced_to(port, port.ty),
        }
    }

    /// Choices are always part of the code, and tables and files never.
    pub(super) fn of(literal: Literal, is_fixed: bool) -> Self {
        match literal {
            Literal::Choice(_) => Self::Constant(literal),
            Literal::Numbers(..) | Literal::Int(_) | Literal::Bool(_) if is_fixed => Self::Constant(literal),
            _ => Self::Value(literal),
        }
    }
}

/// Something that can be evaluated, and the type that it is wanted as.
#[derive(Clone, Debug, PartialEq)]
pub struct Wire {
    pub(super) source: InputSource,
    pub ty: Type,
}

impl Wire {
    /// `None` if it carries a value that no node makes.
    pub fn port(&self) -> Option<NetworkPort> {
        self.source.port()
    }
}

/// An input that another node feeds.
pub struct WiredInput {
    pub index: usize,
    pub port: NetworkPort,
    /// Zero if it is pointwise.
    pub taps: u32,
}

#[derive(Clone, Debug)]
pub struct NetworkNode {
    /// Its own name, after those of the groups around it.
    pub name: String,
    /// The project's node that it is, or lies within.
    pub owner: Arc<str>,
    /// Its body is always code.
    pub definition: Arc<Definition>,
    /// Which of that code's functions it calls. A node with one for each output is here once for each.
    pub eval: usize,
    pub generic: Option<Type>,
    /// Ports here always belong to earlier nodes.
    pub inputs: Vec<InputSource>,
    /// For each input, whether it is read from a cache.
    pub cached: Vec<bool>,
}

impl NetworkNode {
    pub fn code(&self) -> &NodeCode {
        match &self.definition.body {
            DefinitionBody::Code(code) => code,
            _ => unreachable!("only nodes with code enter a network"),
        }
    }

    pub fn function(&self) -> &NodeFunction {
        let applies = |it: &&NodeVariant| it.eval == self.eval && self.inputs[it.input] != InputSource::Nothing;
        let code = self.code();
        code.variants.iter().rfind(applies).map_or(&code.evals[self.eval], |variant| &variant.function)
    }

    /// The option chosen at an input: empty unless it is a Choice.
    pub fn chosen(&self, input: usize) -> &str {
        match &self.inputs[input] {
            InputSource::Constant(Literal::Choice(option)) => option,
            _ => "",
        }
    }

    pub fn has_chosen(&self, option: &str) -> bool {
        (0..self.inputs.len()).any(|input| self.chosen(input) == option)
    }

    /// The value of its `octaves` input, or 1 if it has none.
    pub fn octaves(&self) -> u64 {
        match self.definition.input("octaves").and_then(|input| self.inputs[input].literal()) {
            Some(Literal::Int(count)) => count.unsigned_abs().into(),
            _ => 1,
        }
    }

    /// At how many other samples it evaluates an input, with the options chosen.
    pub fn taps(&self, input: usize) -> u32 {
        let input = &self.definition.inputs[input];
        if input.tapped_with.as_ref().is_none_or(|option| self.has_chosen(option)) { input.taps } else { 0 }
    }

    pub fn input_type(&self, input: usize) -> Type {
        self.resolve(self.definition.inputs[input].ty)
    }

    pub fn output_type(&self, output: usize) -> Type {
        self.resolve(self.definition.outputs[output].ty)
    }

    /// The wired inputs that are evaluated in the same pass as this node.
    pub fn same_pass_inputs(&self) -> impl DoubleEndedIterator<Item = WiredInput> {
        let is_live = move |&index: &usize| !self.cached[index] && self.reads(index);
        (0..self.inputs.len())
            .filter(is_live)
            .filter_map(|index| Some(WiredInput { index, port: self.inputs[index].port()?, taps: self.taps(index) }))
    }

    /// Whether its function asks for an input, itself or to place the taps of another.
    fn reads(&self, input: usize) -> bool {
        let asks = |function: &NodeFunction, input| function.parameters.contains(&NodeParameter::Input(input));
        let places_with_it = |tapped: usize| {
            let mut placers = self.code().taps[tapped].iter().chain(&self.code().counts[tapped]);
            self.taps(tapped) > 0 && placers.any(|placer| asks(placer, input))
        };
        (0..self.inputs.len()).any(|asked| asks(self.function(), asked) && (asked == input || places_with_it(asked)))
    }

    fn resolve(&self, declared: Type) -> Type {
        declared.given(self.generic)
    }
}
