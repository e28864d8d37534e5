//! Connects ports, inserts nodes into wires, and finds the port that suits a wire's type best.

use super::{EditError, EditResult, ensure_editable, groups};
use crate::document::{Document, InputPort, Link, Type};
use crate::editor::session::{NodePort, OpenGraph, Session};
use crate::library::Definition;

/// The cost of wiring one type to another: 0 for a match, 1 for an implicit conversion, and `None` if impossible.
pub fn conversion_cost(from: Type, to: Type) -> Option<u8> {
    let possible = from.fits(to) || from.candidates().iter().any(|candidate| candidate.fits(to));
    possible.then_some(u8::from(from != to && !from.is_generic() && !to.is_generic()))
}

/// The input with a pin that suits a wire of this type best, with its conversion cost.
pub fn best_input(definition: &Definition, ty: Type) -> Option<(u8, &str)> {
    let has_pin = |input: &&InputPort| definition.takes_wire(input) && (input.pin || !input.ty.has_value());
    let suited = definition
        .inputs
        .iter()
        .filter(has_pin)
        .filter_map(|input| Some((conversion_cost(ty, input.ty)?, &*input.name)));
    suited.min_by_key(|&(cost, _)| cost)
}

/// The output that suits a port of this type best, with its conversion cost.
pub fn best_output(definition: &Definition, ty: Type) -> Option<(u8, &str)> {
    let suited = definition.outputs.iter().filter_map(|output| Some((conversion_cost(output.ty, ty)?, &*output.name)));
    suited.min_by_key(|&(cost, _)| cost)
}

fn wire(document: &mut Document, open_graph: &OpenGraph, from: &NodePort, to: &NodePort) {
    match (&*from.name, &*to.name) {
        (NodePort::NEW, _) => groups::expose_input(document, open_graph, to, true),
        (_, NodePort::NEW) => groups::expose_output(document, open_graph, from),
        _ => open_graph.edit(document, |graph| graph.connect(open_graph.link_from(from), &to.node, &to.name)),
    }
}

/// Why a wire would be wrong, if it would.
pub fn connection_error(session: &Session, from: &NodePort, to: &NodePort) -> Option<EditError> {
    let mut wired = session.document().clone();
    wire(&mut wired, session.open_graph(), from, to);
    ensure_editable(session).err().or_else(|| session.new_wiring_error(&wired).map(EditError::from))
}

pub fn connect(session: &mut Session, from: &NodePort, to: &NodePort) -> EditResult {
    ensure_editable(session)?;
    let open_graph = session.open_graph().clone();
    Ok(session.try_edit(|document| wire(document, &open_graph, from, to))?)
}

/// The type of the wire that enters an input, and the type that the input takes.
pub fn types_at(open_graph: &OpenGraph, input: &NodePort) -> Option<(Type, Type)> {
    let carried =
        open_graph.output(open_graph.graph.link(open_graph.graph.get(&input.node)?.links.get(&input.name)?))?.ty;
    Some((carried, open_graph.input(input).map_or(carried, |input| input.ty)))
}

/// The input and the output by which a node could sit on the wire that enters `input`.
pub fn splice_ports<'a>(
    open_graph: &OpenGraph,
    definition: &'a Definition,
    input: &NodePort,
) -> Option<(&'a str, &'a str)> {
    let (carried, taken) = types_at(open_graph, input)?;
    Some((best_input(definition, carried)?.1, best_output(definition, taken)?.1))
}

/// Puts a node on the wire that enters `input`.
pub fn insert(session: &mut Session, node: &str, input: &NodePort) -> EditResult {
    ensure_editable(session)?;
    let open_graph = session.open_graph().clone();
    let definition = open_graph.node(node).and_then(|node| node.definition.as_ref());
    let (enters, leaves) = definition
        .and_then(|definition| splice_ports(&open_graph, definition, input))
        .ok_or(EditError::DoesNotFitWire)?;
    let source: Option<Link<'_>> =
        open_graph.graph.get(&input.node).map(|reader| open_graph.graph.link(&reader.links[&input.name]));
    session.try_edit(|document| {
        open_graph.edit(document, |graph| graph.relink(source, node, enters));
        wire(document, &open_graph, &NodePort::new(node, leaves), input);
    })?;
    Ok(())
}
