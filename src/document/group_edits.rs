//! Edits a document's groups. A change to a group's name or ports is carried to every node that uses the group.

use std::collections::BTreeSet;

use super::{Document, GROUP_INPUTS, GROUP_OUTPUTS, GROUP_PREFIX, Graph, Group, Link, Node};

impl Document {
    /// Edits the project's own graph, or the [opened](Group::opened) graph of one of its groups.
    pub fn edit_graph<R>(&mut self, group: Option<&str>, change: impl FnOnce(&mut Graph) -> R) -> R {
        let Some(name) = group else { return change(&mut self.graph) };
        let Some(group) = self.groups.get_mut(name) else { return change(&mut Graph::default()) };
        group.graph = Group::opened(&group.graph, &group.outputs);
        let result = change(&mut group.graph);
        if let Some(mut outputs) = group.graph.take(GROUP_OUTPUTS) {
            for output in &mut group.outputs {
                output.link = outputs.links.remove(&output.name).unwrap_or_default();
            }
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
    pub fn groups_used_by(&self, graph: &Graph) -> BTreeSet<String> {
        let mut found = BTreeSet::new();
        let mut waiting = vec![graph];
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

    /// Renames a group, and changes the kind of every node that uses it. The new name must be free.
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
            let value = node.values.remove(old);
            let link = node.links.remove(old);
            node.values.extend(new.map(String::from).zip(value));
            node.links.extend(new.map(String::from).zip(link));
        };
        self.edit_graphs(|graph| graph.change_each(|_, node| node.group() == Some(group), follow));
        let Some(group) = self.groups.get_mut(group) else { return };
        group.inputs.retain_mut(|input| rename_port(&mut input.name, old, new));
    }

    /// Renames a group's output, or with `None` removes it. The wires that leave its uses follow.
    pub fn rename_output(&mut self, group: &str, old: &str, new: Option<&str>) {
        let Some(Group { outputs, .. }) = self.groups.get_mut(group) else { return };
        let was_first = outputs.first().is_some_and(|output| output.name == old);
        outputs.retain_mut(|output| rename_port(&mut output.name, old, new));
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

/// Renames a port if it is called `old`. Returns whether the port is kept.
fn rename_port(name: &mut String, old: &str, new: Option<&str>) -> bool {
    if name == old {
        let Some(new) = new else { return false };
        *name = new.into();
    }
    true
}
