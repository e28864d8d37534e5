//! Reads and edits the stack of layers that leads to the output, and the sun that lights it. Both are ordinary nodes in
//! the project's own graph, and are found by following wires back from the output.

use std::collections::HashSet;

use super::{EditError, EditResult};
use crate::document::{Document, Graph, Link, Node, Value};
use crate::editor::session::Session;
use crate::library::{Definition, Role};

const SUN_ANGLES: [&str; 2] = ["azimuth", "elevation"];

#[derive(Clone, Debug, PartialEq)]
pub struct StackEntry {
    pub name: String,
    /// How many levels of parent layers it has.
    pub depth: usize,
    pub is_ground: bool,
}

fn output(session: &Session) -> Option<&str> {
    let checked = &session.network().checked;
    checked.outputs().next().map(|index| &*checked.nodes()[index].name)
}

/// The node that feeds an input, past any reroutes.
fn upstream_node<'a>(graph: &'a Graph, node: &str, input: &str) -> Option<(&'a str, &'a Node)> {
    let follow = |node: &'a Node, input: &str| {
        let name = graph.link(node.links.get(input)?).node;
        Some((name, graph.get(name)?))
    };
    let chain = std::iter::successors(follow(graph.get(node)?, input), |(_, node)| follow(node, "wire"));
    chain.take(graph.iter().len()).find(|(_, node)| Role::of_kind(&node.kind) != Some(Role::Reroute))
}

/// Lists the layers from the ground up.
pub fn stack(session: &Session) -> Vec<StackEntry> {
    let graph = &session.document().graph;
    let mut seen = HashSet::new();
    let top = output(session).and_then(|output| upstream_node(graph, output, "surface"));
    let chain = std::iter::successors(top, |(name, _)| upstream_node(graph, name, "below"));
    let chain: Vec<(&str, &Node)> = chain.take_while(|(name, _)| seen.insert(*name)).collect();
    let mut layers: Vec<StackEntry> = Vec::new();
    for (name, node) in chain.into_iter().rev() {
        let parent = upstream_node(graph, name, "parent")
            .and_then(|(parent, _)| layers.iter().find(|layer| layer.name == parent));
        layers.push(StackEntry {
            name: name.into(),
            depth: parent.map_or(0, |parent| parent.depth + 1),
            is_ground: Role::of_kind(&node.kind) != Some(Role::Layer),
        });
    }
    layers
}

/// Puts a new layer on top, and selects it. An output that has a plain height is given a ground first. Each new card
/// takes the output's place, which moves `step` to the right.
pub fn add(session: &mut Session, step: f32) -> EditResult {
    let output = output(session).ok_or(EditError::NoTerrainOutput)?.to_owned();
    let frame = stack(session).last().and_then(|top| session.document().graph.get(&top.name)?.frame.clone());
    let name = session.try_edit(|Document { graph, .. }| {
        let mut take_over = |role: Role, inputs: &[(&str, &str)]| {
            let kind = role.kind();
            let out = graph.get_mut(&output)?;
            let mut node = Node { at: out.at, frame: frame.clone(), ..Node::new(kind) };
            if role == Role::Ground && out.links.contains_key("surface") {
                return None;
            }
            for (old, new) in inputs {
                node.links.extend(out.links.remove(*old).map(|link| (new.to_string(), link)));
                node.values.extend(out.values.remove(*old).map(|value| (new.to_string(), value)));
            }
            out.at = out.at.map(|[x, y]| [x + step, y]);
            let name = graph.add(kind.rsplit('/').next()?, node);
            graph.connect(Link { node: &name, port: None }, &output, "surface");
            Some(name)
        };
        take_over(Role::Ground, &[("height", "height"), ("material", "material")]);
        take_over(Role::Layer, &[("surface", "below")])
    })?;
    session.selection = name.into_iter().collect();
    Ok(())
}

/// Moves a layer to another place in the [`stack`]. The constraints that looked at the ground below it go on doing so,
/// and the cards change places.
pub fn reorder(session: &mut Session, from: usize, to: usize) -> EditResult {
    let before = stack(session);
    let first = from.min(to);
    let last = from.max(to);
    if before.get(first..=last).is_none_or(|moved| moved.iter().any(|layer| layer.is_ground)) {
        return Err(EditError::NotALayer);
    }
    let mut after = before.clone();
    let moved = after.remove(from);
    after.insert(to, moved);
    let old = session.document().graph.clone();
    let output = output(session).unwrap_or_default().to_owned();
    let below = |stack: &[StackEntry], place: usize| place.checked_sub(1).map(|below| stack[below].name.clone());
    let rewire = |document: &mut Document| {
        let graph = &mut document.graph;
        for (place, layer) in after.iter().enumerate().take(last + 2).skip(first) {
            let was_on = upstream_node(&old, &layer.name, "below").map(|(name, _)| name);
            let now_on = below(&after, place);
            let now_on = now_on.as_deref().map(|node| Link { node, port: None });
            graph.relink(now_on, &layer.name, "below");
            let masks = std::iter::successors(upstream_node(&old, &layer.name, "mask"), |(name, _)| {
                upstream_node(&old, name, "mask")
            });
            for (constraint, _) in masks.take(old.iter().len()) {
                if upstream_node(&old, constraint, "surface")
                    .is_some_and(|(name, node)| Some(name) == was_on && Role::of_kind(&node.kind) == Some(Role::Layer))
                {
                    graph.relink(now_on, constraint, "surface");
                }
            }
            if let (Some(card), Some(spot)) = (graph.get_mut(&layer.name), old.get(&before[place].name)) {
                card.at = spot.at;
                card.frame = spot.frame.clone();
            }
        }
        if last + 1 == after.len() {
            graph.connect(Link { node: &after[last].name, port: None }, &output, "surface");
        }
    };
    session.try_edit(rewire).map_err(|_| EditError::LayerOrder)
}

/// The sun's azimuth and elevation, unless something else than plain values decides them.
pub fn sun_angles(session: &Session) -> Option<[f64; 2]> {
    let wired = upstream_node(&session.document().graph, output(session)?, "sun").map(|(_, node)| node);
    if wired.is_some_and(|node| {
        Role::of_kind(&node.kind) != Some(Role::Sun)
            || node.muted
            || SUN_ANGLES.iter().any(|angle| node.links.contains_key(*angle))
    }) {
        return None;
    }
    let definition = session.project().library.get(Role::Sun.kind())?.ok()?;
    let angle = |name| {
        let default = || Definition::default_of(&definition.inputs[definition.input(name)?]);
        wired.and_then(|node| node.values.get(name).cloned()).or_else(default)?.number()
    };
    Some([angle(SUN_ANGLES[0])?, angle(SUN_ANGLES[1])?])
}

/// Sets the sun's azimuth and elevation, in degrees. An output without a sun is given one.
pub fn set_sun_angles(session: &mut Session, angles: [f64; 2]) {
    let Some(output) = output(session).map(String::from) else { return };
    session.edit(|Document { graph, .. }| {
        let name = upstream_node(graph, &output, "sun").map(|(name, _)| name.to_owned()).unwrap_or_else(|| {
            let beside = graph.get(&output).cloned().unwrap_or_default();
            let at = beside.at.map(|[x, y]| [x, y + 150.0]);
            let name = graph.add("sun", Node { at, frame: beside.frame, ..Node::new(Role::Sun.kind()) });
            graph.connect(Link { node: &name, port: None }, &output, "sun");
            name
        });
        for (input, degrees) in SUN_ANGLES.into_iter().zip(angles) {
            graph.set_value(&name, input, Some(Value::Float((degrees * 10.0).round() / 10.0)));
        }
    });
}
