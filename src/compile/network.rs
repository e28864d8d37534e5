//! The graph with its groups opened out: nothing but nodes with code, in an order fit to evaluate.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::scope::Scope;
use super::{Checked, CheckedNode, CompileError, Issue, Problem, stack};
use crate::document::{GROUP_INPUTS, Input, Link, Type};
use crate::library::{Body, Code, Definition, Function, Literal, Operation, Parameter};
use crate::text::suggestion;

/// An output of the node at this index of [`Network::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Port {
    pub node: usize,
    pub output: usize,
}

/// A value that an exported shader takes as a uniform.
#[derive(Debug, PartialEq)]
pub struct Exposure {
    /// The node's own name, after those of the groups around it.
    pub node: String,
    pub input: Input,
    pub value: Literal,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Port(Port),
    Value(Literal),
    /// To all but an exported shader, a value like any other.
    Exposed(Literal, Arc<Exposure>),
    /// A value that no project can change, and so is written into the code.
    Constant(Literal),
    /// The blend node with this index among those met while expanding.
    Blend(usize),
    /// An absent input, or the plain default of a type that has no values.
    Nothing,
}

impl Source {
    pub fn port(&self) -> Option<Port> {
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

    /// As it arrives at a port with its own type and limits.
    pub(super) fn arriving_at(&self, port: &Input, ty: Type) -> Self {
        match self {
            Self::Value(literal) => Self::Value(literal.arriving_at(port, ty)),
            Self::Exposed(literal, exposure) => Self::Exposed(literal.arriving_at(port, ty), exposure.clone()),
            Self::Constant(literal) => Self::Constant(literal.arriving_at(port, ty)),
            other => other.clone(),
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
    pub(super) source: Source,
    pub ty: Type,
}

impl Wire {
    /// `None` if it carries a value that no node makes.
    pub fn port(&self) -> Option<Port> {
        self.source.port()
    }
}

#[derive(Clone, Debug)]
pub struct Node {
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
    pub inputs: Vec<Source>,
    /// For each input, whether it is read from a cache.
    pub cached: Vec<bool>,
}

impl Node {
    pub fn code(&self) -> &Code {
        match &self.definition.body {
            Body::Code(code) => code,
            _ => unreachable!("only nodes with code enter a network"),
        }
    }

    pub fn function(&self) -> &Function {
        &self.code().evals[self.eval]
    }

    /// The option chosen at an input: empty unless it is a Choice.
    pub fn chosen(&self, input: usize) -> &str {
        match &self.inputs[input] {
            Source::Constant(Literal::Choice(option)) => option,
            _ => "",
        }
    }

    pub fn has_chosen(&self, option: &str) -> bool {
        (0..self.inputs.len()).any(|input| self.chosen(input) == option)
    }

    /// One, for a node that has no such input.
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

    /// The wired inputs that are evaluated in the same pass as this node, each with its number of taps.
    pub fn same_pass_inputs(&self) -> impl DoubleEndedIterator<Item = (usize, Port, u32)> {
        let is_live = move |&index: &usize| !self.cached[index] && self.reads(index);
        (0..self.inputs.len())
            .filter(is_live)
            .filter_map(|index| Some((index, self.inputs[index].port()?, self.taps(index))))
    }

    /// Whether its function asks for an input, itself or to place the taps of another.
    fn reads(&self, input: usize) -> bool {
        let asks = |function: &Function, input| function.parameters.contains(&Parameter::Input(input));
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

/// The sources of a node's outputs (or of a sink's inputs), or the problem that keeps it from having any.
pub(super) type Sources = Result<Vec<Source>, Arc<Problem>>;

/// What lies within the node that [`expand_into`](super::expand_into) was given.
#[derive(Clone)]
pub(super) struct Inside {
    pub definition: Arc<Definition>,
    pub generic: Option<Type>,
    pub inputs: Vec<Source>,
    /// For each of a group's nodes.
    pub made: Vec<Sources>,
}

/// A Map output, in the project's own graph or within a group.
#[derive(Clone)]
pub(super) struct MapOutput {
    /// Its own name, after those of the groups around it.
    pub name: String,
    pub owner: Arc<str>,
    pub generic: Option<Type>,
    pub inputs: Sources,
}

#[derive(Clone)]
pub struct Network {
    pub checked: Arc<Checked>,
    pub nodes: Vec<Arc<Node>>,
    /// Those that only show once groups are opened out.
    pub problems: Vec<Problem>,
    /// Each layer's name, and the share of the ground on which it shows in the end.
    pub layers: Vec<(String, Wire)>,
    /// For each of the project's nodes.
    pub(super) sources: Vec<Sources>,
    pub(super) inside: Option<Inside>,
    pub(super) map_outputs: Vec<MapOutput>,
}

/// A file that the graph reads.
pub struct FileUse<'a> {
    /// The project's node that reads it, itself or within its group.
    pub node: &'a str,
    /// The path as the project holds it.
    pub stored: &'a str,
    pub operation: Operation,
    /// The ground that it covers, with 0 where it spans the world.
    pub size: [f32; 2],
}

impl Network {
    pub fn files(&self) -> impl Iterator<Item = FileUse<'_>> {
        self.nodes.iter().filter(|node| node.eval == 0).flat_map(|node| {
            node.inputs.iter().filter_map(|source| {
                let Source::Value(Literal::File(stored)) = source else { return None };
                let size = match node.definition.input("size").and_then(|size| node.inputs[size].literal()) {
                    Some(&Literal::Numbers(_, [east, south, _])) => [east, south],
                    _ => [0.0; 2],
                };
                Some(FileUse { node: &node.owner, stored, operation: node.definition.operation?, size })
            })
        })
    }

    /// The project's nodes that read an input from a cache, themselves or within their groups.
    pub fn cache_readers(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter(|node| node.cached.contains(&true)).map(|node| &*node.owner)
    }

    /// The wire that leaves `NODE` or `NODE.PORT`, or the final weight of a layer as `LAYER.visible`.
    pub fn wire(&self, link: &str) -> Result<Wire, CompileError> {
        if let Some((_, weight)) = self.layers.iter().find(|(name, _)| link.strip_suffix(".visible") == Some(name)) {
            return Ok(weight.clone());
        }
        wire_in(&self.checked.root, &self.sources, link)
    }

    /// A wire within the node that the network was expanded into: `input.PORT`, or one of a group's nodes.
    pub fn inner_wire(&self, link: &str) -> Result<Wire, CompileError> {
        let absent = || CompileError::NoSuchNode(link.into(), ", or its group is muted or broken".into());
        let Inside { definition, generic, inputs, made } = self.inside.as_ref().ok_or_else(absent)?;
        if let Some((GROUP_INPUTS, port)) = link.split_once('.') {
            let wire =
                |index: usize| Wire { source: inputs[index].clone(), ty: definition.inputs[index].ty.given(*generic) };
            return definition.input(port).map(wire).filter(|wire| can_be_evaluated(wire.ty)).ok_or_else(absent);
        }
        let scope = self.checked.scope(Some(&definition.kind)).filter(|_| !made.is_empty());
        wire_in(scope.ok_or_else(absent)?, made, link)
    }

    /// The wires that leave one of the project's nodes, by port. A sink gives those that enter it.
    pub(super) fn wires(&self, index: usize) -> Result<Vec<(&str, Wire)>, CompileError> {
        wires_of(&self.checked.nodes()[index], &self.sources[index])
    }

    /// The height of a stack of layers, which needs none of its materials. Any other wire is itself.
    pub fn shape_of(&self, wire: &Wire) -> Wire {
        let height = stack::member(&self.nodes, &wire.source, "height");
        height.map_or_else(|| wire.clone(), |source| Wire { source, ty: Type::Float })
    }

    /// The name and the final weight of each layer of a stack, from the ground up.
    pub fn layers_of(&self, surface: &Wire) -> Vec<(String, Wire)> {
        let names = stack::layers(&self.nodes, &surface.source, &mut Default::default());
        names
            .iter()
            .rev()
            .filter_map(|(name, _)| self.layers.iter().find(|(known, _)| known == name))
            .cloned()
            .collect()
    }

    pub fn wire_from(&self, port: Port) -> Wire {
        Wire { source: Source::Port(port), ty: self.type_of(port) }
    }

    /// The ports that are wired into this port's node.
    pub fn ports_into(&self, port: Port) -> impl Iterator<Item = Port> {
        self.nodes[port.node].inputs.iter().filter_map(Source::port)
    }

    /// All the ports that feed this one, at any distance.
    pub fn upstream_of(&self, port: Port) -> BTreeSet<Port> {
        let mut found = BTreeSet::new();
        let mut waiting = vec![port];
        while let Some(port) = waiting.pop() {
            waiting.extend(self.ports_into(port).filter(|&input| found.insert(input)));
        }
        found
    }

    pub(super) fn type_of(&self, port: Port) -> Type {
        self.nodes[port.node].output_type(port.output)
    }
}

fn can_be_evaluated(ty: Type) -> bool {
    Type::WIRES.contains(&ty) && ty != Type::Blend
}

fn wire_in(scope: &Scope, sources: &[Sources], link: &str) -> Result<Wire, CompileError> {
    let Link { node: name, port } = Link::split(link, |name| scope.find(name).is_some());
    let names = scope.nodes.iter().map(|node| node.name.as_str());
    let index = scope.find(name).ok_or_else(|| CompileError::NoSuchNode(name.into(), suggestion(name, names)))?;
    let wires = wires_of(&scope.nodes[index], &sources[index])?;
    let found = wires.iter().find(|(name, _)| port.is_none_or(|port| port == *name));
    found.map(|(_, wire)| wire.clone()).ok_or_else(|| {
        let outputs = scope.nodes[index].definition.iter().flat_map(|definition| &definition.outputs);
        if let Some(output) = outputs.into_iter().find(|output| port.is_none_or(|port| port == output.name)) {
            return match scope.nodes[index].resolve(output.ty) {
                Type::Blend => CompileError::Blend(link.into()),
                _ => CompileError::Unwired(name.into()),
            };
        }
        let Some(port) = port else { return CompileError::NoSuchOutput(Issue::NoOutputs(name.into())) };
        let hint = suggestion(port, wires.iter().map(|&(name, _)| name));
        CompileError::NoSuchOutput(Issue::UnknownOutput { node: name.into(), port: port.into(), hint })
    })
}

fn wires_of<'a>(node: &'a CheckedNode, sources: &Sources) -> Result<Vec<(&'a str, Wire)>, CompileError> {
    let sources = sources.as_ref().map_err(|problem| CompileError::Broken(problem.clone()))?;
    let ports: Vec<(&str, Type)> = match node.definition.as_deref() {
        Some(sink) if sink.outputs.is_empty() => sink.inputs.iter().map(|input| (&*input.name, input.ty)).collect(),
        Some(other) => other.outputs.iter().map(|output| (&*output.name, output.ty)).collect(),
        None => Vec::new(),
    };
    let wire = |((name, ty), source): ((&'a str, Type), &Source)| {
        (name, Wire { source: source.clone(), ty: node.resolve(ty) })
    };
    Ok(ports.into_iter().zip(sources).map(wire).filter(|(_, wire)| can_be_evaluated(wire.ty)).collect())
}
