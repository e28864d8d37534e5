//! Adds, deletes, duplicates, mutes and renames nodes, and puts them in frames.

use std::collections::BTreeSet;

use super::{EditError, EditResult, ensure_editable, is_scene_output, selected_nodes};
use crate::compile::ResolvedInput;
use crate::document::{Document, Graph, Node, free_name, free_title};
use crate::editor::session::{OpenGraph, Session};

/// How far a duplicate lies from its original.
const DUPLICATE_OFFSET: [f32; 2] = [36.0, 36.0];

/// Adds a node and selects it. Returns its name.
pub fn add(session: &mut Session, node: Node) -> Result<String, EditError> {
    ensure_editable(session)?;
    let open_graph = session.open_graph().clone();
    let wanted = match node.kind.rsplit_once('/') {
        _ if is_scene_output(&node.kind) => "out".into(),
        Some(("paint", what)) => format!("painted_{what}"),
        split => split.unwrap_or_default().1.into(),
    };
    let name = free_name(&wanted, |name| open_graph.contains(name));
    session.try_edit(|document| open_graph.edit(document, |graph| graph.add(&name, node)))?;
    session.selection = [name.clone()].into();
    Ok(name)
}

/// Deletes the selection. With `reconnect`, each node's readers are wired to what fed it.
pub fn delete(session: &mut Session, reconnect: bool) -> EditResult {
    ensure_editable(session)?;
    let nodes = selected_nodes(session)?;
    let open_graph = session.open_graph().clone();
    session.edit(|document| {
        removing_unused_groups(document, |document| {
            open_graph.edit(document, |graph| {
                for name in &nodes {
                    if reconnect {
                        bypass(graph, &open_graph, name);
                    }
                    graph.remove(name);
                }
            })
        })
    });
    Ok(())
}

fn bypass(graph: &mut Graph, open_graph: &OpenGraph, name: &str) -> Option<()> {
    let node = open_graph.node(name)?;
    let definition = node.definition.as_ref()?;
    let through = node
        .bypass_input()
        .filter(|&input| matches!(node.inputs[input], ResolvedInput::Wire { .. } | ResolvedInput::GroupInput(_)))?;
    let source = graph.get(name)?.links.get(&definition.inputs[through].name)?.clone();
    for (reader, input, port) in graph.links_from(name) {
        if definition.output(port.as_deref()) == Some(0) {
            graph.connect(graph.link(&source), &reader, &input);
        }
    }
    Some(())
}

/// Makes a change, and removes the groups whose last use it took away.
pub(super) fn removing_unused_groups(document: &mut Document, change: impl FnOnce(&mut Document)) {
    let before = document.groups_used_by(&document.graph);
    change(document);
    let after = document.groups_used_by(&document.graph);
    let mut orphans: BTreeSet<&String> = before.difference(&after).collect();
    for group in document.groups.iter().filter(|(name, _)| !before.contains(*name)).map(|(_, group)| group) {
        let needed = document.groups_used_by(&group.graph);
        orphans.retain(|orphan| !needed.contains(*orphan));
    }
    document.groups.retain(|name, _| !orphans.contains(name));
}

/// Duplicates the selection. The copies keep the wires that enter them.
pub fn duplicate(session: &mut Session) -> EditResult {
    ensure_editable(session)?;
    let part = session.open_graph().graph.subgraph(&selected_nodes(session)?);
    session.selection = session.edit_graph(|graph| graph.merge(&part, DUPLICATE_OFFSET)).into_values().collect();
    Ok(())
}

/// Mutes the selection, unless all of it is muted already.
pub fn toggle_mute(session: &mut Session) -> EditResult {
    ensure_editable(session)?;
    let nodes = selected_nodes(session)?;
    session.edit_graph(|graph| {
        let muted = graph.iter().any(|(name, node)| nodes.contains(name) && !node.muted);
        graph.change_each(|name, _| nodes.contains(name), |node| node.muted = muted);
    });
    Ok(())
}

pub fn rename(session: &mut Session, old: &str, new: &str) -> EditResult {
    ensure_editable(session)?;
    let was_selected = session.selection.contains(old);
    session.edit_graph(|graph| graph.rename(old, new)).map_err(EditError::InvalidName)?;
    if was_selected {
        session.selection.insert(new.into());
    }
    Ok(())
}

/// Puts the selection in a new frame. Returns its title.
pub fn add_frame(session: &mut Session) -> Result<String, EditError> {
    ensure_editable(session)?;
    let graph = &session.open_graph().graph;
    let title = free_title("Frame", |title| graph.iter().any(|(_, node)| node.frame.as_deref() == Some(title)));
    set_frame(session, Some(&title)).map(|()| title)
}

/// Moves the selection into this frame, or out of any.
pub fn set_frame(session: &mut Session, title: Option<&str>) -> EditResult {
    ensure_editable(session)?;
    let nodes = selected_nodes(session)?;
    session.edit_graph(|graph| {
        graph.change_each(|name, _| nodes.contains(name), |node| node.frame = title.map(String::from))
    });
    Ok(())
}

/// Renames a frame. An empty title removes the frame and keeps its nodes.
pub fn retitle_frame(session: &mut Session, old: &str, new: &str) -> EditResult {
    ensure_editable(session)?;
    let is_in = |node: &Node, title: &str| node.frame.as_deref() == Some(title);
    if new != old && session.open_graph().graph.iter().any(|(_, node)| is_in(node, new)) {
        return Err(EditError::FrameTitleTaken);
    }
    let title = Some(new.to_owned()).filter(|title| !title.is_empty());
    session.edit_graph(|graph| graph.change_each(|_, node| is_in(node, old), |node| node.frame.clone_from(&title)));
    Ok(())
}

/// Locks the selected nodes at the project's present seed or, if all are locked, frees them.
pub fn toggle_lock(session: &mut Session) -> EditResult {
    ensure_editable(session)?;
    let names = selected_nodes(session)?;
    let seed = session.document().seed;
    session.edit_graph(|graph| {
        let are_locked = names.iter().all(|name| graph.get(name).is_some_and(|node| node.locked.is_some()));
        let toggle = |node: &mut Node| node.locked = node.locked.or(Some(seed)).filter(|_| !are_locked);
        graph.change_each(|name, _| names.contains(name), toggle);
    });
    Ok(())
}
