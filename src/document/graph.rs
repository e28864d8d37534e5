//! Holds a graph's nodes by name, with the links between them, and provides the edits that keep those links valid.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use super::{UnknownFields, Value};

/// Inside a group, links to this name reach the group's inputs.
pub const GROUP_INPUTS: &str = "input";

/// In the graph of an opened group, the node whose inputs are the group's outputs.
/// No name that a user types starts with a space.
pub const GROUP_OUTPUTS: &str = " output";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    pub comments: Vec<String>,
    pub kind: String,
    /// Its place on the canvas.
    pub at: Option<[f32; 2]>,
    /// The title of the frame that is drawn around it, and around every other node with the same.
    pub frame: Option<String>,
    /// A muted node is bypassed: what enters it passes through.
    pub muted: bool,
    /// The project's seed as it was when the node was locked, which the node then keeps.
    pub locked: Option<u32>,
    pub values: BTreeMap<String, Value>,
    /// For each wired input, `"node"` or `"node.port"`.
    pub links: BTreeMap<String, String>,
    /// The inputs whose values an exported shader takes as uniforms.
    pub exposed: BTreeSet<String>,
    pub unknown: UnknownFields,
}

impl Node {
    pub fn new(kind: &str) -> Self {
        Self { kind: kind.into(), ..Self::default() }
    }
}

/// Where a wire comes from. Without a port it is the node's first output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link<'a> {
    pub node: &'a str,
    pub port: Option<&'a str>,
}

impl<'a> Link<'a> {
    /// A name may itself hold dots, so a node of exactly that name comes first.
    pub fn split(text: &'a str, is_node: impl Fn(&str) -> bool) -> Self {
        match text.rsplit_once('.') {
            Some((node, port)) if !is_node(text) => Self { node, port: Some(port) },
            _ => Self { node: text, port: None },
        }
    }
}

impl fmt::Display for Link<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.node)?;
        self.port.map_or(Ok(()), |port| write!(f, ".{port}"))
    }
}

/// Nodes are shared between copies, so that a copy for undo or for another thread is cheap.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Graph {
    nodes: BTreeMap<String, Arc<Node>>,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum RenameError {
    #[error("A node needs a name.")]
    Empty,
    #[error("A dot separates a node from its port, so a name cannot hold one.")]
    HasDot,
    #[error("That name stands for a group's inputs.")]
    Reserved,
    #[error("Another node has that name.")]
    Taken,
}

impl Graph {
    pub fn get(&self, name: &str) -> Option<&Node> {
        self.nodes.get(name).map(Arc::as_ref)
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut Node> {
        self.nodes.get_mut(name).map(Arc::make_mut)
    }

    /// The nodes, in order of name.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Node)> + Clone {
        self.nodes.iter().map(|(name, node)| (name.as_str(), node.as_ref()))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.nodes.keys().map(String::as_str)
    }

    pub fn link<'a>(&self, text: &'a str) -> Link<'a> {
        Link::split(text, |name| self.nodes.contains_key(name))
    }

    /// Whether they differ in nothing but how they lie on the canvas.
    pub fn means_the_same(&self, other: &Self) -> bool {
        fn meaning(node: &Node) -> impl PartialEq {
            (&node.kind, node.muted, node.locked, &node.values, &node.links, &node.exposed, &node.unknown)
        }
        let mut pairs = self.nodes.iter().zip(&other.nodes);
        self.nodes.len() == other.nodes.len()
            && pairs.all(|((name, a), (other, b))| name == other && (Arc::ptr_eq(a, b) || meaning(a) == meaning(b)))
    }

    /// Changes each node for which `applies` holds. The others stay shared.
    pub fn change_each(&mut self, applies: impl Fn(&str, &Node) -> bool, mut change: impl FnMut(&mut Node)) {
        for (_, node) in self.nodes.iter_mut().filter(|(name, node)| applies(name, node)) {
            change(Arc::make_mut(node));
        }
    }

    /// Removes the node, and leaves the links to it.
    pub fn take(&mut self, name: &str) -> Option<Node> {
        self.nodes.remove(name).map(Arc::unwrap_or_clone)
    }

    /// Adds the node as `name`, or as `name_2`, `name_3`… when that is taken. Returns the name used.
    pub fn add(&mut self, name: &str, node: Node) -> String {
        self.add_counting_from(name, 2, node)
    }

    pub(super) fn add_counting_from(&mut self, name: &str, first: usize, node: Node) -> String {
        let numbered = (first..).map(|number| format!("{name}_{number}"));
        let mut candidates = std::iter::once(name.to_owned()).chain(numbered);
        let free = candidates.find(|candidate| !self.nodes.contains_key(candidate)).unwrap_or_default();
        self.nodes.insert(free.clone(), Arc::new(node));
        free
    }

    /// Removes the node and the wires that leave it.
    pub fn remove(&mut self, name: &str) {
        for (consumer, input, _) in self.links_from(name) {
            self.disconnect(&consumer, &input);
        }
        self.nodes.remove(name);
    }

    /// Renames a node, and the links to it. Refused when the new name is taken or could be misread.
    pub fn rename(&mut self, old: &str, new: &str) -> Result<(), RenameError> {
        if new.is_empty() {
            return Err(RenameError::Empty);
        }
        if new.contains('.') {
            return Err(RenameError::HasDot);
        }
        if new == GROUP_INPUTS {
            return Err(RenameError::Reserved);
        }
        if self.nodes.contains_key(new) {
            return Err(RenameError::Taken);
        }
        for (consumer, input, port) in self.links_from(old) {
            self.connect(Link { node: new, port: port.as_deref() }, &consumer, &input);
        }
        if let Some(node) = self.nodes.remove(old) {
            self.nodes.insert(new.into(), node);
        }
        Ok(())
    }

    pub fn connect(&mut self, from: Link<'_>, node: &str, input: &str) {
        if let Some(node) = self.get_mut(node) {
            node.links.insert(input.into(), from.to_string());
        }
    }

    pub fn disconnect(&mut self, node: &str, input: &str) {
        if let Some(node) = self.get_mut(node) {
            node.links.remove(input);
        }
    }

    /// Connects the input, or with `None` disconnects it.
    pub fn relink(&mut self, from: Option<Link<'_>>, node: &str, input: &str) {
        match from {
            Some(from) => self.connect(from, node, input),
            None => self.disconnect(node, input),
        }
    }

    /// Sets an input's value. `None` returns it to its default.
    pub fn set_value(&mut self, node: &str, input: &str, value: Option<Value>) {
        if let Some(node) = self.get_mut(node) {
            match value {
                Some(value) => node.values.insert(input.into(), value),
                None => node.values.remove(input),
            };
        }
    }

    /// Each wire that leaves `source`, as the consuming node, that node's input, and the source's port.
    pub fn links_from(&self, source: &str) -> Vec<(String, String, Option<String>)> {
        let links = self.iter().flat_map(|(name, node)| node.links.iter().map(move |link| (name, link)));
        links
            .map(|(name, (input, text))| (name, input, self.link(text)))
            .filter(|(_, _, link)| link.node == source)
            .map(|(name, input, link)| (name.into(), input.clone(), link.port.map(String::from)))
            .collect()
    }
}
