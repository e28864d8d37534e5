//! Groups and ungroups nodes, and adds ports to a group. Grouping and ungrouping keep what the graph computes.

use std::collections::BTreeMap;

use super::nodes::removing_unused_groups;
use super::{EditError, EditResult, ensure_editable, is_scene_output, selected_nodes, to_identifier};
use crate::document::{
    Document, GROUP_INPUTS, GROUP_PREFIX, Graph, Group, InputPort, Link, Node, OutputPort, Type, free_name,
};
use crate::editor::session::{NodePort, OpenGraph, Session};
use crate::library::{DefinitionBody, INTERNAL_PREFIX};

/// Makes a group input that mirrors a node's input, with that input's current value as its default.
fn input_for(open_graph: &OpenGraph, port: &NodePort, taken: &[InputPort]) -> Option<InputPort> {
    let inner = open_graph.input(port)?;
    let value = open_graph.graph.get(&port.node)?.values.get(&port.name);
    let InputPort { label, unit, range, limits, log, options, help, .. } = inner;
    Some(InputPort {
        name: free_name(&port.name, |name| taken.iter().any(|input| input.name == name)),
        ty: if inner.ty.is_generic() { Type::Float } else { inner.ty },
        optional: value.is_none() && inner.ty.has_value() && (inner.optional || inner.fallback.is_some()),
        default: value.cloned().or(inner.default),
        label,
        unit,
        range,
        limits,
        log,
        options,
        help,
        ..InputPort::default()
    })
}

fn output_for(open_graph: &OpenGraph, link: Link<'_>, taken: &[OutputPort]) -> Option<OutputPort> {
    let OutputPort { name, ty, label, unit, .. } =
        open_graph.output(link).filter(|output| Type::WIRES.contains(&output.ty))?;
    let name = free_name(&name, |name| taken.iter().any(|output| output.name == name));
    Some(OutputPort { name, ty, label, unit, link: link.to_string(), ..OutputPort::default() })
}

/// Gives the open group an input, which takes the place of this node's value.
pub fn expose_input(document: &mut Document, open_graph: &OpenGraph, port: &NodePort, pin: bool) {
    let group = open_graph.group.as_ref().and_then(|name| document.groups.get_mut(name));
    let (Some(group), Some(input)) = (group, input_for(open_graph, port, &open_graph.inputs)) else { return };
    group.graph.connect(Link { node: GROUP_INPUTS, port: Some(&input.name) }, &port.node, &port.name);
    group.inputs.push(InputPort { pin: pin && input.ty.has_value(), ..input });
}

pub fn expose_output(document: &mut Document, open_graph: &OpenGraph, port: &NodePort) {
    if let Some(group) = open_graph.group.as_ref().and_then(|name| document.groups.get_mut(name)) {
        group.outputs.extend(output_for(open_graph, open_graph.link_from(port), &open_graph.outputs));
    }
}

/// Replaces the selection by one node. Each wire that crossed its border becomes a port.
pub fn group_selection(session: &mut Session) -> EditResult {
    ensure_editable(session)?;
    let nodes = selected_nodes(session)?;
    let open_graph = session.open_graph().clone();
    let graph = &open_graph.graph;
    let mut group = Group { graph: graph.subgraph(&nodes), ..Group::default() };
    if let Some((name, _)) = group.graph.iter().find(|(_, node)| is_scene_output(&node.kind)) {
        return Err(EditError::OutputInGroup { node: name.to_string() });
    }
    let first = nodes.first().and_then(|name| graph.get(name));
    let mut instance =
        Node { at: top_left(&group.graph), frame: first.and_then(|node| node.frame.clone()), ..Node::default() };
    group.graph.change_each(|_, node| node.frame == instance.frame, |node| node.frame = None);

    // Ports are keyed by the wire's source, so an output that several nodes read makes only one port.
    let source = |link: Link<'_>| NodePort::new(link.node, &open_graph.output(link).unwrap_or_default().name);
    let mut ports = BTreeMap::new();
    let mut leaving = Vec::new();
    for (reader, input, text) in
        graph.iter().flat_map(|(name, node)| node.links.iter().map(move |(input, text)| (name, input, text)))
    {
        let link = graph.link(text);
        let broken = || EditError::BrokenWire { reader: reader.trim().into() };
        match (nodes.contains(link.node), nodes.contains(reader), ports.get(&source(link))) {
            (false, true, None) => {
                let own = input_for(&open_graph, &NodePort::new(reader, input), &group.inputs).ok_or_else(broken)?;
                let ty = open_graph.output(link).ok_or_else(broken)?.ty;
                let new = if ty == own.ty { own } else { InputPort { name: own.name, ty, ..InputPort::default() } };
                instance.links.insert(new.name.clone(), text.clone());
                ports.insert(source(link), new.name.clone());
                group.inputs.push(InputPort { pin: ty.is_wire() && ty.has_value(), ..new });
            }
            (true, false, None) => {
                let new = output_for(&open_graph, link, &group.outputs).ok_or_else(broken)?;
                ports.insert(source(link), new.name.clone());
                group.outputs.push(new);
            }
            _ => {}
        }
        match (nodes.contains(link.node), nodes.contains(reader), ports.get(&source(link))) {
            (false, true, Some(port)) => {
                group.graph.connect(Link { node: GROUP_INPUTS, port: Some(port) }, reader, input)
            }
            (true, false, Some(port)) => leaving.push((port.clone(), reader, input)),
            _ => {}
        }
    }
    if group.outputs.is_empty() {
        for name in nodes.iter().filter(|name| graph.links_from(name).is_empty()) {
            group.outputs.extend(output_for(&open_graph, Link { node: name, port: None }, &group.outputs));
        }
    }
    let name = free_name("group", |name| open_graph.contains(name));
    session.try_edit(|document| {
        instance.kind = format!("{GROUP_PREFIX}{}", document.add_group("group", group));
        open_graph.edit(document, |graph| {
            for node in &nodes {
                graph.remove(node);
            }
            graph.add(&name, instance);
            for (port, reader, input) in &leaving {
                graph.connect(Link { node: &name, port: Some(port) }, reader, input);
            }
        })
    })?;
    session.selection = [name].into();
    Ok(())
}

/// The least x and y among the nodes' positions.
pub fn top_left(graph: &Graph) -> Option<[f32; 2]> {
    graph.iter().filter_map(|(_, node)| node.at).reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1])])
}

/// Replaces the selected use of a group, the project's or the library's, by the nodes inside it.
pub fn ungroup(session: &mut Session) -> EditResult {
    ensure_editable(session)?;
    let open_graph = session.open_graph().clone();
    let name = session.selected().unwrap_or_default().to_owned();
    let found = open_graph.graph.get(&name).zip(open_graph.node(&name).and_then(|node| node.definition.as_ref()));
    let Some((instance, definition, DefinitionBody::Group(inside, _))) =
        found.map(|(node, definition)| (node, definition, &definition.body))
    else {
        return Err(EditError::NeedsOneGroup);
    };
    if inside.iter().any(|(_, node)| node.kind.starts_with(INTERNAL_PREFIX)) || definition.outputs.is_empty() {
        return Err(EditError::MadeOfParts { title: definition.title.clone() });
    }
    if instance.muted
        || open_graph
            .graph
            .links_from(&name)
            .iter()
            .any(|(_, _, port)| definition.output(port.as_deref()) >= Some(definition.computed_outputs().len()))
    {
        return Err(EditError::MustStayGrouped);
    }
    // A project's group may have been tidied since its definition was made.
    let inside = instance
        .group()
        .and_then(|name| session.document().groups.get(name))
        .map_or(inside, |group| &group.graph)
        .clone();
    let by = instance.at.zip(top_left(&inside)).map_or([0.0; 2], |(to, from)| [to[0] - from[0], to[1] - from[1]]);
    let outer = |link: Link<'_>| definition.inputs.iter().find(|input| link.port.is_none_or(|port| port == input.name));
    let mut added = BTreeMap::new();
    let open_out = |graph: &mut Graph| {
        let readers = graph.links_from(&name);
        graph.remove(&name);
        added = graph.merge(&inside, by);
        let feed = |graph: &mut Graph, text: &str, node: &str, port: &str| match inside.link(text) {
            link @ Link { node: GROUP_INPUTS, .. } => {
                let input = outer(link);
                let default = input.filter(|input| !input.optional).and_then(crate::library::Definition::default_of);
                let source = input.and_then(|input| instance.links.get(&input.name));
                graph.relink(source.map(|text| open_graph.graph.link(text)), node, port);
                if source.is_none() {
                    graph.set_value(
                        node,
                        port,
                        input.and_then(|input| instance.values.get(&input.name).cloned()).or(default),
                    );
                }
            }
            link => graph.relink(added.get(link.node).map(|node| Link { node, ..link }), node, port),
        };
        for (old, node) in inside.iter() {
            for (port, text) in &node.links {
                feed(graph, text, &added[old], port);
            }
        }
        for (reader, input, port) in readers {
            if let Some(output) = definition.output(port.as_deref()) {
                feed(graph, &definition.outputs[output].link, &reader, &input);
            }
        }
        let is_new = |name: &str, node: &Node| node.frame.is_none() && added.values().any(|new| new == name);
        graph.change_each(is_new, |node| node.frame.clone_from(&instance.frame));
    };
    session.edit(|document| removing_unused_groups(document, |document| open_graph.edit(document, open_out)));
    session.selection = added.into_values().collect();
    Ok(())
}

/// Gives the open group a title, and the name that goes with it.
pub fn retitle(session: &mut Session, title: &str) {
    let Some(old) = session.open_graph().group.clone() else { return };
    session.edit(|document| {
        let new = free_name(&to_identifier(title, "group"), |name| name != old && document.groups.contains_key(name));
        document.rename_group(&old, &new);
        document.groups.entry(new).and_modify(|group| group.title = title.into());
    });
}
