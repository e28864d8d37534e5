//! Copy and paste: takes nodes out of one document as a small document of their own, and merges them into another.

use std::collections::{BTreeMap, BTreeSet};

use super::{Document, GROUP_INPUTS, Graph, Link, free_name, free_title};

impl Graph {
    /// A copy of these nodes, with all their links. A frame comes along only if all of it does.
    pub fn subgraph(&self, names: &BTreeSet<String>) -> Graph {
        let left: BTreeSet<&String> = self
            .iter()
            .filter(|(name, _)| !names.contains(*name))
            .filter_map(|(_, node)| node.frame.as_ref())
            .collect();
        let mut part = Graph::default();
        for (name, node) in self.iter().filter(|(name, _)| names.contains(*name)) {
            let mut node = node.clone();
            node.frame.take_if(|title| left.contains(title));
            part.add(name, node);
        }
        part
    }

    /// Adds another graph's nodes under free names, moved `by` on the canvas. Links among them follow, and
    /// others stay as they are. Returns each one's new name by its old.
    pub fn merge(&mut self, other: &Graph, by: [f32; 2]) -> BTreeMap<String, String> {
        let mut taken: BTreeSet<String> = self.names().chain([GROUP_INPUTS]).map(String::from).collect();
        let mut renamed = BTreeMap::new();
        for name in other.names() {
            let new = free_name(name, |new| taken.contains(new) || new != name && other.get(new).is_some());
            taken.insert(new.clone());
            renamed.insert(name.to_owned(), new);
        }
        let titles: BTreeSet<String> = self.iter().filter_map(|(_, node)| node.frame.clone()).collect();
        for (name, node) in other.iter() {
            let mut node = node.clone();
            node.at = node.at.map(|at| [at[0] + by[0], at[1] + by[1]]);
            node.frame = node.frame.map(|title| free_title(&title, |title| titles.contains(title)));
            for text in node.links.values_mut() {
                let link = other.link(text);
                if let Some(node) = renamed.get(link.node) {
                    *text = Link { node, ..link }.to_string();
                }
            }
            self.add(&renamed[name], node);
        }
        renamed
    }
}

impl Document {
    /// A project of these nodes of one of its graphs, with the groups that they use and no link that leads out.
    pub fn excerpt(&self, from: &Graph, names: &BTreeSet<String>) -> Document {
        let mut graph = from.subgraph(names);
        graph.change_each(|_, _| true, |node| node.links.retain(|_, link| names.contains(from.link(link).node)));
        let groups = self.groups_used_by(&graph).into_iter().map(|name| (name.clone(), self.groups[&name].clone()));
        Document { world: self.world, groups: groups.collect(), graph, ..Document::default() }
    }

    /// Takes in an excerpt's groups, and returns its nodes. A group that is here already is shared, and another
    /// of the same name gets a new one.
    pub fn adopt(&mut self, mut excerpt: Document) -> Graph {
        // Renaming a group changes those that use it, which may then clash in turn.
        while let Some(old) = excerpt
            .groups
            .iter()
            .find(|(name, group)| self.groups.get(*name).is_some_and(|own| own != *group))
            .map(|(name, _)| name.clone())
        {
            let is_taken = |name: &str| {
                excerpt.groups.contains_key(name)
                    || self.groups.get(name).is_some_and(|own| *own != excerpt.groups[&old])
            };
            let new = free_name(&old, is_taken);
            excerpt.rename_group(&old, &new);
        }
        self.groups.append(&mut excerpt.groups);
        excerpt.graph
    }
}
