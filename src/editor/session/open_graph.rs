//! Describes the graph that is open on the canvas, which is the project's own or the inside of a group. It is a
//! snapshot, with the checker's resolved types.

use std::sync::Arc;

use crate::compile::{CheckedNode, CheckedProject, Problem};
use crate::document::{
    Document, GROUP_INPUTS, GROUP_OUTPUTS, GROUP_PREFIX, Graph, Group, InputPort, Link, OutputPort, Type,
};
use crate::library::{Definition, DefinitionBody};

/// An input or an output of a node in the open graph.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodePort {
    pub node: String,
    pub name: String,
}

impl NodePort {
    /// The name of the spare pin on the cards for a group's inputs and outputs. A wire to it makes a new port.
    pub const NEW: &str = "+";

    pub fn new(node: &str, name: &str) -> Self {
        Self { node: node.into(), name: name.into() }
    }
}

#[derive(Clone)]
pub struct OpenGraph {
    /// The nodes that were entered to reach it, outermost first.
    pub path: Vec<String>,
    /// The kind of the last node in `path`.
    pub kind: Option<String>,
    /// The group's name, if it is one of the project's groups.
    pub group: Option<String>,
    /// Inside a group, this is the graph as [`Group::opened`] gives it.
    pub graph: Graph,
    /// The ports of the enclosing group.
    pub inputs: Vec<InputPort>,
    pub outputs: Vec<OutputPort>,
    checked: Arc<CheckedProject>,
}

impl OpenGraph {
    /// Follows the path as far as it leads.
    pub fn new(document: &Document, checked: &Arc<CheckedProject>, path: &[String]) -> Self {
        let graph = document.graph.clone();
        let checked = checked.clone();
        let mut open_graph =
            Self { path: Vec::new(), kind: None, group: None, graph, inputs: Vec::new(), outputs: Vec::new(), checked };
        for (depth, name) in path.iter().enumerate() {
            let Some(inner) = open_graph.graph.get(name).and_then(|node| open_graph.inside(document, &node.kind))
            else {
                break;
            };
            open_graph = Self { path: path[..=depth].into(), ..inner };
        }
        open_graph
    }

    /// The graph inside a node of this kind, if it is a group. Its `path` is empty.
    pub fn inside(&self, document: &Document, kind: &str) -> Option<Self> {
        let own = kind.strip_prefix(GROUP_PREFIX).and_then(|name| document.groups.get_key_value(name));
        let (graph, inputs, outputs) = match (own, self.checked.definition(kind).map(AsRef::as_ref)) {
            (Some((_, group)), _) => (&group.graph, &group.inputs, &group.outputs[..]),
            (_, Some(definition @ Definition { body: DefinitionBody::Group(graph, _), .. })) => {
                (graph, &definition.inputs, definition.computed_outputs())
            }
            _ => return None,
        };
        Some(Self {
            path: Vec::new(),
            kind: Some(kind.into()),
            group: own.map(|(name, _)| name.clone()),
            graph: Group::opened(graph, outputs),
            inputs: inputs.clone(),
            outputs: outputs.into(),
            checked: self.checked.clone(),
        })
    }

    /// The library's groups can be looked into, and not changed.
    pub fn is_read_only(&self) -> bool {
        self.kind.is_some() && self.group.is_none()
    }

    pub fn edit<R>(&self, document: &mut Document, change: impl FnOnce(&mut Graph) -> R) -> R {
        if self.is_read_only() {
            change(&mut self.graph.clone())
        } else {
            document.edit_graph(self.group.as_deref(), change)
        }
    }

    /// Whether it is one of the two cards that stand for a group's own ports.
    pub fn is_group_interface(&self, name: &str) -> bool {
        self.kind.is_some() && [GROUP_INPUTS, GROUP_OUTPUTS].contains(&name)
    }

    pub fn contains(&self, name: &str) -> bool {
        self.is_group_interface(name) || self.graph.get(name).is_some()
    }

    pub fn node(&self, name: &str) -> Option<&CheckedNode> {
        let scope = self.checked.graph(self.kind.as_deref())?;
        scope.find(name).map(|index| &scope.nodes[index])
    }

    /// Lists each node before the nodes that feed it.
    pub fn nodes_downstream_first(&self) -> impl Iterator<Item = &CheckedNode> {
        let scope = self.checked.graph(self.kind.as_deref());
        scope.into_iter().flat_map(|scope| scope.order.iter().rev().map(|&index| &scope.nodes[index]))
    }

    /// One of a node's inputs, with its type resolved.
    pub fn input(&self, port: &NodePort) -> Option<InputPort> {
        let node = self.node(&port.node)?;
        let input = node.definition.as_ref()?.inputs.iter().find(|input| input.name == port.name)?;
        Some(InputPort { ty: node.resolve(input.ty), ..input.clone() })
    }

    /// The output that a link leaves, with its type resolved.
    pub fn output(&self, link: Link<'_>) -> Option<OutputPort> {
        if self.is_group_interface(link.node) {
            let input = self.inputs.iter().find(|input| link.port.is_none_or(|port| port == input.name))?;
            return Some(OutputPort {
                name: input.name.clone(),
                ty: input.ty,
                unit: input.unit.clone(),
                ..OutputPort::default()
            });
        }
        let node = self.node(link.node)?;
        let definition = node.definition.as_ref()?;
        let output = &definition.outputs[definition.output(link.port)?];
        Some(OutputPort { ty: node.resolve(output.ty), ..output.clone() })
    }

    /// The link that a file stores for a wire from this output. A node's first output is written as just its name.
    pub fn link_from<'a>(&self, output: &'a NodePort) -> Link<'a> {
        let whole = Link { node: &output.node, port: None };
        let is_first =
            !self.is_group_interface(&output.node) && self.output(whole).is_none_or(|first| first.name == output.name);
        Link { port: (!is_first).then_some(&output.name), ..whole }
    }

    /// The node of the project's own graph that contains this one. Rasters and shader lines are attributed to it.
    pub fn top_level_owner<'a>(&'a self, name: &'a str) -> &'a str {
        self.path.first().map_or(name, String::as_str)
    }

    /// The card that a problem is about, if it is in this graph.
    pub fn card_of<'a>(&self, problem: &'a Problem) -> Option<&'a str> {
        let is_here = !self.is_read_only() && problem.group == self.group;
        problem.node.as_deref().or(self.group.as_ref().map(|_| GROUP_OUTPUTS)).filter(|_| is_here)
    }

    /// Whether a wire of this type has anything to look at.
    pub fn can_preview(ty: Type) -> bool {
        ty.components().is_some() || matches!(ty, Type::Material | Type::Surface)
    }
}
