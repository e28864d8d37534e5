//! The flat graph that expansion gives: only nodes with code, in topological order, with wires looked up by name.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::checked::CheckedGraph;
use super::node::{InputSource, NetworkNode, NetworkPort, Wire};
use super::{CheckedNode, CheckedProject, CompileError, Issue, Problem};
use crate::document::{GROUP_INPUTS, Link, Type};
use crate::library::{Definition, Literal, RasterOperation};
use crate::text::suggestion;

/// The sources of a node's outputs (or of a sink's inputs), or the problem that keeps it from having any.
pub(super) type ExpandedOutputs = Result<Vec<InputSource>, Arc<Problem>>;

/// What lies within the node that [`expand_into`](super::expand_into) was given.
#[derive(Clone)]
pub(super) struct InspectedNode {
    pub definition: Arc<Definition>,
    pub generic: Option<Type>,
    pub inputs: Vec<InputSource>,
    /// For each of a group's nodes.
    pub expanded: Vec<ExpandedOutputs>,
}

/// A Map output, in the project's own graph or within a group.
#[derive(Clone)]
pub(super) struct ExpandedMapOutput {
    /// Its own name, after those of the groups around it.
    pub name: String,
    pub owner: Arc<str>,
    pub generic: Option<Type>,
    pub inputs: ExpandedOutputs,
}

#[derive(Clone)]
pub struct Network {
    pub checked: Arc<CheckedProject>,
    pub nodes: Vec<Arc<NetworkNode>>,
    /// The problems that only show once groups are inlined.
    pub problems: Vec<Problem>,
    /// Each layer's name, and the share of the ground on which it shows in the end.
    pub layers: Vec<(String, Wire)>,
    /// For each of the project's nodes.
    pub(super) sources: Vec<ExpandedOutputs>,
    pub(super) inside: Option<InspectedNode>,
    pub(super) map_outputs: Vec<ExpandedMapOutput>,
}

/// A file that the graph reads.
pub struct FileUse<'a> {
    /// The project's node that reads it, itself or within its group.
    pub node: &'a str,
    /// The path as the project holds it.
    pub stored: &'a str,
    pub operation: RasterOperation,
    /// The ground that it covers, with 0 where it spans the world.
    pub size: [f32; 2],
}

impl Network {
    pub fn files(&self) -> impl Iterator<Item = FileUse<'_>> {
        self.nodes.iter().filter(|node| node.eval == 0).flat_map(|node| {
            node.inputs.iter().filter_map(|source| {
                let InputSource::Value(Literal::File(stored)) = source else { return None };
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
        let InspectedNode { definition, generic, inputs, expanded } = self.inside.as_ref().ok_or_else(absent)?;
        if let Some((GROUP_INPUTS, port)) = link.split_once('.') {
            let wire =
                |index: usize| Wire { source: inputs[index].clone(), ty: definition.inputs[index].ty.given(*generic) };
            return definition.input(port).map(wire).filter(|wire| can_be_evaluated(wire.ty)).ok_or_else(absent);
        }
        let graph = self.checked.graph(Some(&definition.kind)).filter(|_| !expanded.is_empty());
        wire_in(graph.ok_or_else(absent)?, expanded, link)
    }

    /// The wires that leave one of the project's nodes, by port. A sink gives those that enter it.
    pub(super) fn wires(&self, index: usize) -> Result<Vec<(&str, Wire)>, CompileError> {
        wires_of(&self.checked.nodes()[index], &self.sources[index])
    }

    pub fn wire_from(&self, port: NetworkPort) -> Wire {
        Wire { source: InputSource::Port(port), ty: self.type_of(port) }
    }

    /// The ports that are wired into this port's node.
    pub fn ports_into(&self, port: NetworkPort) -> impl Iterator<Item = NetworkPort> {
        self.nodes[port.node].inputs.iter().filter_map(InputSource::port)
    }

    /// All the ports that feed this one, at any distance.
    pub fn upstream_of(&self, port: NetworkPort) -> BTreeSet<NetworkPort> {
        let mut found = BTreeSet::new();
        let mut waiting = vec![port];
        while let Some(port) = waiting.pop() {
            waiting.extend(self.ports_into(port).filter(|&input| found.insert(input)));
        }
        found
    }

    pub(super) fn type_of(&self, port: NetworkPort) -> Type {
        self.nodes[port.node].output_type(port.output)
    }
}

fn can_be_evaluated(ty: Type) -> bool {
    Type::WIRES.contains(&ty) && ty != Type::Blend
}

fn wire_in(graph: &CheckedGraph, sources: &[ExpandedOutputs], link: &str) -> Result<Wire, CompileError> {
    let Link { node: name, port } = Link::split(link, |name| graph.find(name).is_some());
    let names = graph.nodes.iter().map(|node| node.name.as_str());
    let index = graph.find(name).ok_or_else(|| CompileError::NoSuchNode(name.into(), suggestion(name, names)))?;
    let wires = wires_of(&graph.nodes[index], &sources[index])?;
    let found = wires.iter().find(|(name, _)| port.is_none_or(|port| port == *name));
    found.map(|(_, wire)| wire.clone()).ok_or_else(|| {
        let outputs = graph.nodes[index].definition.iter().flat_map(|definition| &definition.outputs);
        if let Some(output) = outputs.into_iter().find(|output| port.is_none_or(|port| port == output.name)) {
            return match graph.nodes[index].resolve(output.ty) {
                Type::Blend => CompileError::Blend(link.into()),
                _ => CompileError::Unwired(name.into()),
            };
        }
        let Some(port) = port else { return CompileError::NoSuchOutput(Issue::NoOutputs(name.into())) };
        let hint = suggestion(port, wires.iter().map(|&(name, _)| name));
        CompileError::NoSuchOutput(Issue::UnknownOutput { node: name.into(), port: port.into(), hint })
    })
}

fn wires_of<'a>(node: &'a CheckedNode, sources: &ExpandedOutputs) -> Result<Vec<(&'a str, Wire)>, CompileError> {
    let sources = sources.as_ref().map_err(|problem| CompileError::Broken(problem.clone()))?;
    let ports: Vec<(&str, Type)> = match node.definition.as_deref() {
        Some(sink) if sink.outputs.is_empty() => sink.inputs.iter().map(|input| (&*input.name, input.ty)).collect(),
        Some(other) => other.outputs.iter().map(|output| (&*output.name, output.ty)).collect(),
        None => Vec::new(),
    };
    let wire = |((name, ty), source): ((&'a str, Type), &InputSource)| {
        (name, Wire { source: source.clone(), ty: node.resolve(ty) })
    };
    Ok(ports.into_iter().zip(sources).map(wire).filter(|(_, wire)| can_be_evaluated(wire.ty)).collect())
}
