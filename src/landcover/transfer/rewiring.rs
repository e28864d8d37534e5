//! Decides what becomes of each wire that runs from a look's land into its layers.
//!
//! A height is replaced by the new terrain's. A by-product of making the land, such as erosion's flow, is taken from a
//! node of the same kind on the new terrain. Without one, its node comes along and works on the new land, for its mask
//! alone; but one that has a place of its own there, such as a crater or a road, comes along muted. Any other node comes
//! along as it is, and its own wires are treated in the same way.

use std::collections::{BTreeMap, BTreeSet};

use super::relief;
use crate::document::{Document, Graph, Link, Node, Type};
use crate::library::{Library, Role};

/// One input of a node.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeInput {
    pub node: String,
    pub input: String,
}

/// The plan for moving a look's nodes, which go by their names in the look.
#[derive(Default)]
pub struct Rewiring {
    /// All the nodes that are copied.
    pub nodes: BTreeSet<String>,
    pub muted: BTreeSet<String>,
    /// By node and input, the wires of the new terrain that they now read.
    pub links: BTreeMap<NodeInput, String>,
    /// The inputs that compare a height with numbers of their own, and so need it in the range that the look had.
    pub height_readers: Vec<NodeInput>,
    pub changes: Vec<WireChange>,
}

/// A wire whose new source the artist should know of.
pub struct WireChange {
    node: String,
    input: String,
    old_link: String,
    source: NewSource,
}

enum NewSource {
    Link(String),
    MutedCopy { node: String, kind: String },
}

impl WireChange {
    /// `renamed` gives the name that each of the look's nodes has in the result.
    pub fn describe(&self, renamed: &BTreeMap<String, String>) -> String {
        let wire = format!("{}.{} read {} on the look's land", renamed[&self.node], self.input, self.old_link);
        match &self.source {
            NewSource::Link(link) => format!("{wire}, and now reads {link}"),
            NewSource::MutedCopy { node, kind } => format!(
                "{wire}, and this terrain has no {kind} node; it now reads a muted copy, {:?}, \
                 which you can unmute or replace",
                renamed[node]
            ),
        }
    }
}

impl Rewiring {
    /// `tops` are the look's wires that come along, `old_height` its land, and `height` the land of `terrain`.
    pub fn plan(
        look: &Document,
        tops: &[&str],
        old_height: Option<&str>,
        terrain: &Graph,
        height: &str,
        library: &Library,
    ) -> Self {
        let graph = &look.graph;
        let Some(old_height) = old_height else {
            return Self::for_level_look(graph, tops, height);
        };
        let land = upstream(graph, [old_height].into_iter());
        let stages = height_stages(graph, old_height);
        let new_stages = height_stages(terrain, height);
        let new_land = upstream(terrain, [height].into_iter());
        let final_height = graph.link(old_height);

        let mut plan = Self { nodes: &upstream(graph, tops.iter().copied()) - &land, ..Self::default() };
        let mut pending = Vec::from_iter(plan.nodes.iter().rev().cloned());
        while let Some(name) = pending.pop() {
            for (input, text) in graph.get(&name).into_iter().flat_map(|node| &node.links) {
                let link = graph.link(text);
                let Some(source) = graph.get(link.node).filter(|_| land.contains(link.node)) else { continue };
                let first_port = first_output(source, look, library);
                let port = link.port.or(first_port);
                let is_stage = stages.contains(&link.node) || first_port == Some("height");
                let is_final = link.node == final_height.node && port == final_height.port.or(first_port);
                let mut note = |source| {
                    let change =
                        WireChange { node: name.clone(), input: input.clone(), old_link: text.clone(), source };
                    plan.changes.push(change);
                };

                if is_final || input == "height" || is_stage && port == first_port {
                    let reader = NodeInput { node: name.clone(), input: input.clone() };
                    let is_rescaled = graph.get(&name).is_some_and(|node| relief::is_rescaled(&node.kind));
                    if !is_final && input != "height" {
                        note(NewSource::Link(height.into()));
                    }
                    if input == "height" || is_rescaled {
                        plan.links.insert(reader, height.into());
                    } else {
                        plan.height_readers.push(reader);
                    }
                    continue;
                }
                let is_alike =
                    |other: &&str| terrain.get(other).is_some_and(|node| node.kind == source.kind && !node.muted);
                let mut candidates = new_stages.iter().copied().chain(new_land.iter().map(String::as_str));
                if let Some(node) = candidates.find(is_alike).filter(|_| is_stage && source.group().is_none()) {
                    let new_link = Link { node, port }.to_string();
                    note(NewSource::Link(new_link.clone()));
                    plan.links.insert(NodeInput { node: name.clone(), input: input.clone() }, new_link);
                    continue;
                }
                let has_own_place = !source.links.contains_key("height") || has_points(source, library);
                if is_stage && has_own_place {
                    note(NewSource::MutedCopy { node: link.node.into(), kind: source.kind.clone() });
                    plan.muted.insert(link.node.into());
                }
                if plan.nodes.insert(link.node.into()) {
                    pending.push(link.node.into());
                }
            }
        }
        plan
    }

    /// A look that lies on level ground reads no land. Its Ground node is given the new one.
    fn for_level_look(graph: &Graph, tops: &[&str], height: &str) -> Self {
        let nodes = upstream(graph, tops.iter().copied());
        let is_ground =
            |name: &&String| graph.get(name).is_some_and(|node| Role::of_kind(&node.kind) == Some(Role::Ground));
        let link = |node: &String| (NodeInput { node: node.clone(), input: "height".into() }, height.into());
        Self { links: nodes.iter().filter(is_ground).map(link).collect(), nodes, ..Self::default() }
    }
}

/// The nodes that a height passes through by their `height` inputs, from the last back to the first.
fn height_stages<'a>(graph: &'a Graph, height: &'a str) -> Vec<&'a str> {
    let earlier = |name: &&str| Some(graph.link(graph.get(name)?.links.get("height")?).node);
    std::iter::successors(Some(graph.link(height).node), earlier).take(graph.iter().len()).collect()
}

fn has_points(node: &Node, library: &Library) -> bool {
    let inputs = library.get(&node.kind).and_then(Result::ok).map(|definition| &definition.inputs);
    inputs.into_iter().flatten().any(|input| matches!(input.ty, Type::Points | Type::Paths))
}

fn first_output<'a>(node: &Node, document: &'a Document, library: &'a Library) -> Option<&'a str> {
    let outputs = match node.group() {
        Some(group) => &document.groups.get(group)?.outputs,
        None => &library.get(&node.kind)?.ok()?.outputs,
    };
    outputs.first().map(|output| &*output.name)
}

/// The nodes that these links come from, and all the nodes upstream of them.
pub fn upstream<'a>(graph: &'a Graph, links: impl Iterator<Item = &'a str>) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    let mut pending = Vec::from_iter(links);
    while let Some(name) = pending.pop().map(|link| graph.link(link).node) {
        if let Some(node) = graph.get(name).filter(|_| found.insert(name.to_owned())) {
            pending.extend(node.links.values().map(String::as_str));
        }
    }
    found
}
