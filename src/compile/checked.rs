//! The result of checking a project: each node's definition, its resolved inputs and inferred type, and every problem.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Issue, Problem};
use crate::document::{Type, World};
use crate::library::{Definition, Library, Literal, Role};

pub struct CheckedProject {
    pub library: Arc<Library>,
    pub world: World,
    pub seed: u32,
    pub problems: Vec<Problem>,
    pub(super) root: CheckedGraph,
    pub(super) kinds: HashMap<String, CheckedKind>,
}

/// A kind that the project uses.
#[derive(Default)]
pub(super) struct CheckedKind {
    pub lookup: KindLookup,
    /// A group's inside.
    pub graph: Option<CheckedGraph>,
    /// How many groups and fallbacks nest inside it, itself included.
    pub depth: usize,
}

impl CheckedProject {
    /// The project's nodes, in order of name. A wire holds an index into them.
    pub fn nodes(&self) -> &[CheckedNode] {
        &self.root.nodes
    }

    /// Indices of the nodes, each after those that feed it.
    pub fn order(&self) -> &[usize] {
        &self.root.order
    }

    /// The project's own graph, or the inside of a kind of group that it uses.
    pub fn graph(&self, kind: Option<&str>) -> Option<&CheckedGraph> {
        kind.map_or(Some(&self.root), |kind| self.kinds.get(kind)?.graph.as_ref())
    }

    /// The definition of a kind that the project uses.
    pub fn definition(&self, kind: &str) -> Option<&Arc<Definition>> {
        self.kinds.get(kind)?.lookup.definition.as_ref()
    }

    /// Each kind that the project uses, itself or through a group or a fallback.
    pub fn definitions(&self) -> impl Iterator<Item = &Arc<Definition>> {
        self.kinds.values().filter_map(|kind| kind.lookup.definition.as_ref())
    }

    /// The output nodes that describe a scene. Only the first is shown.
    pub fn outputs(&self) -> impl Iterator<Item = usize> {
        let is_output = |node: &CheckedNode| !node.muted && node.role().is_some_and(Role::is_scene_output);
        self.nodes().iter().enumerate().filter(move |(_, node)| is_output(node)).map(|(index, _)| index)
    }
}

/// What an input receives, once its link or its value is resolved.
#[derive(Clone, Debug, PartialEq)]
pub enum ResolvedInput {
    Wire {
        node: usize,
        output: usize,
    },
    GroupInput(usize),
    Value(Literal),
    /// A node of the port's fallback kind.
    Fallback,
    /// An absent input, the plain default of a type that has no values, or what stands in for a broken link.
    Nothing,
}

impl ResolvedInput {
    /// The node that it comes from.
    pub fn node(&self) -> Option<usize> {
        match self {
            Self::Wire { node, .. } => Some(*node),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub struct CheckedNode {
    pub name: String,
    /// `None` when the kind is unknown or unreadable.
    pub definition: Option<Arc<Definition>>,
    /// What its generic ports turned out to be. `None` also when a broken input hides that.
    pub generic: Option<Type>,
    pub muted: bool,
    /// The seed that it has in place of the project's.
    pub locked: Option<u32>,
    /// One for each of the definition's inputs.
    pub inputs: Vec<ResolvedInput>,
    /// The inputs whose values an exported shader takes as uniforms.
    pub exposed: Vec<usize>,
    /// Its first error. A node that is only downstream of one has none.
    pub error: Option<Arc<Problem>>,
}

impl CheckedNode {
    pub fn role(&self) -> Option<Role> {
        self.definition.as_ref()?.role
    }

    /// A port's declared type, with the generic filled in where it is known.
    pub fn resolve(&self, declared: Type) -> Type {
        declared.given(self.generic)
    }

    /// The input that becomes its first output when it is muted or dissolved: the ground that a landform stands on,
    /// or else the one with that output's name and type, or else the first wired one of that type.
    pub fn bypass_input(&self) -> Option<usize> {
        let definition = self.definition.as_ref()?;
        let output = definition.outputs.first()?;
        let mut alike = (0..self.inputs.len())
            .filter(|&input| self.resolve(definition.inputs[input].ty) == self.resolve(output.ty));
        let is_wired =
            |&input: &usize| matches!(self.inputs[input], ResolvedInput::Wire { .. } | ResolvedInput::GroupInput(_));
        let ground = definition.input("ground").filter(|_| definition.family() == "landform").filter(is_wired);
        let namesake = alike.clone().find(|&input| definition.inputs[input].name == output.name);
        ground.or(namesake).or_else(|| alike.find(is_wired))
    }
}

#[derive(Debug, Default)]
pub struct CheckedGraph {
    /// Sorted by name.
    pub nodes: Vec<CheckedNode>,
    /// Each node after those that feed it.
    pub order: Vec<usize>,
    /// What each of a group's outputs gives.
    pub outputs: Vec<Result<ResolvedInput, Arc<Problem>>>,
    pub problems: Vec<Problem>,
}

/// A kind's definition as far as it is known, and what is wrong with it.
#[derive(Clone, Default)]
pub struct KindLookup {
    pub definition: Option<Arc<Definition>>,
    pub issue: Option<Issue>,
}

impl KindLookup {
    pub fn failed(issue: Issue) -> Self {
        Self { definition: None, issue: Some(issue) }
    }
}

impl CheckedGraph {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.nodes.binary_search_by(|node| node.name.as_str().cmp(name)).ok()
    }

    /// In a group, the first error that one of its outputs depends on.
    pub fn first_error(&self) -> Option<&Arc<Problem>> {
        let mut errors: Vec<Option<&Arc<Problem>>> = self.nodes.iter().map(|node| node.error.as_ref()).collect();
        for &index in &self.order {
            errors[index] =
                errors[index].or_else(|| self.nodes[index].inputs.iter().find_map(|feed| errors[feed.node()?]));
        }
        self.outputs.iter().find_map(|output| output.as_ref().map_or_else(Some, |feed| errors[feed.node()?]))
    }
}
