//! Finds and rewrites the file paths that a project's nodes store, which are relative to the project's folder.

use std::path::Path;
use std::sync::Arc;

use super::Project;
use crate::document::{Document, Node, Type, Value};
use crate::files;

impl Project {
    /// Rewrites a document's relative paths, which start from this project's folder, to start from another.
    pub(crate) fn rebase_paths(&self, document: &mut Document, to: &Path) {
        if files::canonical_folder(self.folder()) == files::canonical_folder(to) {
            return;
        }
        self.change_paths(document, |stored| {
            Path::new(stored).is_relative().then(|| files::stored_reference(to, &files::resolve(self.folder(), stored)))
        });
    }

    /// Replaces each path in a document for which `change` gives another.
    pub(crate) fn change_paths(&self, document: &mut Document, change: impl Fn(&str) -> Option<String>) {
        let mut snapshots = std::mem::take(&mut document.snapshots);
        for snapshot in snapshots.values_mut() {
            self.change_own_paths(Arc::make_mut(snapshot), &change);
        }
        self.change_own_paths(document, &change);
        document.snapshots = snapshots;
    }

    fn change_own_paths(&self, document: &mut Document, change: impl Fn(&str) -> Option<String>) {
        let moved = |value: &Value| value.text().filter(|stored| !stored.is_empty()).and_then(&change).map(Value::Text);
        let before = document.clone();
        document.edit_graphs(|graph| {
            for (name, node) in graph.clone().iter() {
                for port in self.file_ports(&before, node) {
                    if let Some(value) = node.values.get(&port).and_then(moved) {
                        graph.set_value(name, &port, Some(value));
                    }
                }
            }
        });
        let inputs = document.groups.values_mut().flat_map(|group| &mut group.inputs);
        for input in inputs.filter(|input| input.ty == Type::File) {
            input.default = input.default.as_ref().and_then(moved).or(input.default.take());
        }
    }

    /// Gives the names of those of a node's inputs that hold a path.
    pub(super) fn file_ports(&self, document: &Document, node: &Node) -> Vec<String> {
        let group = node.group().and_then(|name| document.groups.get(name));
        let inputs = group.map(|group| &group.inputs).or_else(|| Some(&self.library.get(&node.kind)?.ok()?.inputs));
        inputs.into_iter().flatten().filter(|input| input.ty == Type::File).map(|input| input.name.clone()).collect()
    }
}
