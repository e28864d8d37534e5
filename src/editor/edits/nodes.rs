//! Adding, removing and marking nodes.

use std::collections::BTreeSet;

use super::{EditError, EditResult, chosen, is_scene_output, unlocked};
use crate::compile::Feed;
use crate::document::{Document, Graph, Node, free_name, free_title};
use crate::editor::session::{Session, Sheet};

/// How far a duplicate lies from its original.
const NUDGE: [f32; 2] = [36.0, 36.0];

/// Adds a node and selects it. Returns its name.
pub fn add(session: &mut Session, node: Node) -> Result<String, EditError> {
    unlocked(session)?;
    let sheet = session.sheet().clone();
    let wanted = match node.kind.rsplit_once('/') {
        _ if is_scene_output(&node.kind) => "out".into(),
        Some(("paint", what)) => format!("painted_{what}"),
        split => split.unwrap_or_default().1.into(),
    };
    let name = free_name(&wanted, |name| sheet.has(name));
    session.attempt(|document| sheet.edit(document, |graph| graph.add(&name, node)))?;
    session.selection = [name.clone()].into();
    Ok(name)
}

/// With `reconnect`, what entered each node goes on to those that it fed.
pub fn delete(session: &mut Session, reconnect: bool) -> EditResult {
    unlocked(session)?;
    let nodes = chosen(session)?;
    let sheet = session.sheet().clone();
    session.edit(|document| {
        without_orphans(document, |document| {
            sheet.edit(document, |graph| {
                for name in &nodes {
                    if reconnect {
                        bypass(graph, &sheet, name);
                    }
                    graph.remove(name);
                }
            })
        })
    });
    Ok(())
}

fn bypass(graph: &mut Graph, sheet: &Sheet, name: &str) -> Option<()> {
    let node = sheet.node(name)?;
    let definition = node.definition.as_ref()?;
    let through =
        node.through().filter(|&input| matches!(node.feeds[input], Feed::Wire { .. } | Feed::GroupInput(_)))?;
    let source = graph.get(name)?.links.get(&definition.inputs[through].name)?.clone();
    for (reader, input, port) in graph.links_from(name) {
        if definition.output(port.as_deref()) == Some(0) {
            graph.connect(graph.link(&source), &reader, &input);
        }
    }
    Some(())
}

/// Makes a change, and removes the groups whose last use it took away.
pub(super) fn without_orphans(document: &mut Document, change: impl FnOnce(&mut Document)) {
    let before = document.groups_behind(&document.graph);
    change(document);
    let after = document.groups_behind(&document.graph);
    let mut orphans: BTreeSet<&String> = before.difference(&after).collect();
    for group in document.groups.iter().filter(|(name, _)| !before.contains(*name)).map(|(_, group)| group) {
        let needed = document.groups_behind(&group.graph);
        orphans.retain(|orphan| !needed.contains(*orphan));
    }
    document.groups.retain(|name, _| !orphans.contains(name));
}

/// The copies keep the wires that enter them.
pub fn duplicate(session: &mut Session) -> EditResult {
    unlocked(session)?;
    let part = session.sheet().graph.part(&chosen(session)?);
    session.selection = session.edit_graph(|graph| graph.merge(&part, NUDGE)).into_values().collect();
    Ok(())
}

/// Mutes the selection, unless all of it is muted already.
pub fn toggle_mute(session: &mut Session) -> EditResult {
    unlocked(session)?;
    let nodes = chosen(session)?;
    session.edit_graph(|graph| {
        let muted = graph.iter().any(|(name, node)| nodes.contains(name) && !node.muted);
        graph.change_each(|name, _| nodes.contains(name), |node| node.muted = muted);
    });
    Ok(())
}

pub fn rename(session: &mut Session, old: &str, new: &str) -> EditResult {
    unlocked(session)?;
    let was_selected = session.selection.contains(old);
    session.edit_graph(|graph| graph.rename(old, new)).map_err(EditError::InvalidName)?;
    if was_selected {
        session.selection.insert(new.into());
    }
    Ok(())
}

/// Puts the selection in a new frame. Returns its title.
pub fn frame(session: &mut Session) -> Result<String, EditError> {
    unlocked(session)?;
    let graph = &session.sheet().graph;
    let title = free_title("Frame", |title| graph.iter().any(|(_, node)| node.frame.as_deref() == Some(title)));
    set_frame(session, Some(&title)).map(|()| title)
}

/// Moves the selection into this frame, or out of any.
pub fn set_frame(session: &mut Session, title: Option<&str>) -> EditResult {
    unlocked(session)?;
    let nodes = chosen(session)?;
    session.edit_graph(|graph| {
        graph.change_each(|name, _| nodes.contains(name), |node| node.frame = title.map(String::from))
    });
    Ok(())
}

/// Without a title there is no frame.
pub fn retitle_frame(session: &mut Session, old: &str, new: &str) -> EditResult {
    unlocked(session)?;
    let is_in = |node: &Node, title: &str| node.frame.as_deref() == Some(title);
    if new != old && session.sheet().graph.iter().any(|(_, node)| is_in(node, new)) {
        return Err(EditError::FrameTitleTaken);
    }
    let title = Some(new.to_owned()).filter(|title| !title.is_empty());
    session.edit_graph(|graph| graph.change_each(|_, node| is_in(node, old), |node| node.frame.clone_from(&title)));
    Ok(())
}
