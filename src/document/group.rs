//! A project's own kinds of node, and the edits to their ports that every use must follow.

use std::collections::BTreeSet;

use super::{Document, GROUP_INPUTS, GROUP_OUTPUTS, GROUP_PREFIX, Graph, Input, Link, Node, Output};

/// A subgraph with ports. Inside it, `input.<port>` is a link to one of the group's inputs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Group {
    pub comments: Vec<String>,
    pub title: String,
    pub help: String,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    pub graph: Graph,
    /// WGSL that stands behind the ports instead of the graph.
    pub code: Option<String>,
}

impl Group {
    /// Its graph with the outputs as one more node, so that an edit of the graph keeps their links whole too.
    pub fn opened(graph: &Graph, outputs: &[Output]) -> Graph {
        let linked = outputs.iter().filter(|output| !output.link.is_empty());
        let links = linked.map(|output| (output.name.clone(), output.link.clone())).collect();
        let mut graph = graph.clone();
        graph.add(GROUP_OUTPUTS, Node { links, ..Node::default() });
        graph
    }
}

impl Node {
    /// The name of the project's group that it is a use of.
    pub fn group(&self) -> Option<&str> {
        self.kind.strip_prefix(GROUP_PREFIX)
    }
}

impl Document {
    /// Edits the project's own graph, or the [opened](Group::opened) graph of one of its groups.
    pub fn edit_graph<R>(&mut self, group: Option<&str>, change: impl FnOnce(&mut Graph) -> R) -> R {
        let Some(name) = group else { return change(&mut self.graph) };
        let Some(group) = self.groups.get_mut(name) else { return change(&mut Graph::default()) };
        group.graph = Group::opened(&group.graph, &group.outputs);
        let result = change(&mut group.graph);
        if let Some(mut outputs) = group.graph.take(GROUP_OUTPUTS) {
            group
                .outputs
                .iter_mut()
                .for_each(|output| output.link = outputs.links.remove(&output.name).unwrap_or_default());
        }
        result
    }

    /// Edits the project's graph, and that of each group.
    pub fn edit_graphs(&mut self, mut change: impl FnMut(&mut Graph)) {
        change(&mut self.graph);
        for name in self.groups.keys().cloned().collect::<Vec<_>>() {
            self.edit_graph(Some(&name), &mut change);
        }
    }

    /// Every use of a group, in any graph.
    pub fn uses_of<'a>(&'a self, group: &'a str) -> impl Iterator<Item = &'a Node> {
        let graphs = std::iter::once(&self.graph).chain(self.groups.values().map(|group| &group.graph));
        graphs.flat_map(Graph::iter).map(|(_, node)| node).filter(move |node| node.group() == Some(group))
    }

    /// The groups that a graph uses, itself or through one another.
    pub fn groups_behind(&self, graph: &Graph) -> BTreeSet<String> {
        let (mut found, mut waiting) = (BTreeSet::new(), vec![graph]);
        while let Some(graph) = waiting.pop() {
            let used = graph.iter().filter_map(|(_, node)| self.groups.get_key_value(node.group()?));
            waiting.extend(used.filter(|(name, _)| found.insert((*name).clone())).map(|(_, group)| &group.graph));
        }
        found
    }

    /// Adds the group as `name`, or with a number when that is taken. Returns the name used.
    pub fn add_group(&mut self, name: &str, group: Group) -> String {
        let name = super::free_name(name, |name| self.groups.contains_key(name));
        self.groups.insert(name.clone(), group);
        name
    }

    /// Its uses follow. The new name must be free.
    pub fn rename_group(&mut self, old: &str, new: &str) {
        let Some(group) = self.groups.remove(old) else { return };
        self.groups.insert(new.into(), group);
        let kind = format!("{GROUP_PREFIX}{new}");
        self.edit_graphs(|graph| {
            graph.change_each(|_, node| node.group() == Some(old), |node| node.kind.clone_from(&kind))
        });
    }

    /// Renames a group's input, or with `None` removes it. Its uses and the links inside follow.
    pub fn rename_input(&mut self, group: &str, old: &str, new: Option<&str>) {
        self.edit_graph(Some(group), |graph| {
            for (reader, input, _) in
                graph.links_from(GROUP_INPUTS).into_iter().filter(|link| link.2.as_deref() == Some(old))
            {
                graph.relink(new.map(|port| Link { node: GROUP_INPUTS, port: Some(port) }), &reader, &input);
            }
        });
        let follow = |node: &mut Node| {
            let (value, link) = (node.values.remove(old), node.links.remove(old));
            node.values.extend(new.map(String::from).zip(value));
            node.links.extend(new.map(String::from).zip(link));
        };
        self.edit_graphs(|graph| graph.change_each(|_, node| node.group() == Some(group), follow));
        let Some(group) = self.groups.get_mut(group) else { return };
        group.inputs.retain_mut(|input| input.name != old || new.map(|new| input.name = new.into()).is_some());
    }

    /// Renames a group's output, or with `None` removes it. The wires that leave its uses follow.
    pub fn rename_output(&mut self, group: &str, old: &str, new: Option<&str>) {
        let Some(Group { outputs, .. }) = self.groups.get_mut(group) else { return };
        let was_first = outputs.first().is_some_and(|output| output.name == old);
        outputs.retain_mut(|output| output.name != old || new.map(|new| output.name = new.into()).is_some());
        self.edit_graphs(|graph| {
            for (name, _) in graph.clone().iter().filter(|(_, node)| node.group() == Some(group)) {
                for (reader, input, port) in graph.links_from(name) {
                    if port.as_ref().map_or(was_first && new.is_none(), |port| port == old) {
                        graph.relink(new.map(|port| Link { node: name, port: Some(port) }), &reader, &input);
                    }
                }
            }
        });
    }
}
