//! Making wires, and putting nodes on them.

use super::{EditError, EditResult, groups, unlocked};
use crate::document::{Document, Input, Link, Type};
use crate::editor::session::{Port, Session, Sheet};
use crate::library::Definition;

/// How poorly a wire of one type would suit a port of another: `None` if not at all.
pub fn misfit(from: Type, to: Type) -> Option<u8> {
    let possible = from.fits(to) || from.candidates().iter().any(|candidate| candidate.fits(to));
    possible.then_some(u8::from(from != to && !from.is_generic() && !to.is_generic()))
}

/// The input with a pin that a wire of this type suits best, and how poorly.
pub fn best_input(definition: &Definition, ty: Type) -> Option<(u8, &str)> {
    let has_pin = |input: &&Input| definition.takes_wire(input) && (input.pin || !input.ty.has_value());
    let suited =
        definition.inputs.iter().filter(has_pin).filter_map(|input| Some((misfit(ty, input.ty)?, &*input.name)));
    suited.min_by_key(|&(misfit, _)| misfit)
}

/// The output that suits a port of this type best, and how poorly.
pub fn best_output(definition: &Definition, ty: Type) -> Option<(u8, &str)> {
    let suited = definition.outputs.iter().filter_map(|output| Some((misfit(output.ty, ty)?, &*output.name)));
    suited.min_by_key(|&(misfit, _)| misfit)
}

fn wire(document: &mut Document, sheet: &Sheet, from: &Port, to: &Port) {
    match (&*from.name, &*to.name) {
        (Port::NEW, _) => groups::expose_input(document, sheet, to, true),
        (_, Port::NEW) => groups::expose_output(document, sheet, from),
        _ => sheet.edit(document, |graph| graph.connect(sheet.link_from(from), &to.node, &to.name)),
    }
}

/// Why a wire would be wrong, if it would.
pub fn refusal(session: &Session, from: &Port, to: &Port) -> Option<EditError> {
    let mut wired = session.document().clone();
    wire(&mut wired, session.sheet(), from, to);
    unlocked(session).err().or_else(|| session.refusal(&wired).map(EditError::from))
}

pub fn connect(session: &mut Session, from: &Port, to: &Port) -> EditResult {
    unlocked(session)?;
    let sheet = session.sheet().clone();
    Ok(session.attempt(|document| wire(document, &sheet, from, to))?)
}

/// The type of the wire that enters an input, and the type that the input takes.
pub fn types_at(sheet: &Sheet, input: &Port) -> Option<(Type, Type)> {
    let carried = sheet.output(sheet.graph.link(sheet.graph.get(&input.node)?.links.get(&input.name)?))?.ty;
    Some((carried, sheet.input(input).map_or(carried, |input| input.ty)))
}

/// The input and the output by which a node could sit on the wire that enters `input`.
pub fn splice<'a>(sheet: &Sheet, definition: &'a Definition, input: &Port) -> Option<(&'a str, &'a str)> {
    let (carried, taken) = types_at(sheet, input)?;
    Some((best_input(definition, carried)?.1, best_output(definition, taken)?.1))
}

/// Puts a node on the wire that enters `input`.
pub fn insert(session: &mut Session, node: &str, input: &Port) -> EditResult {
    unlocked(session)?;
    let sheet = session.sheet().clone();
    let definition = sheet.node(node).and_then(|node| node.definition.as_ref());
    let (enters, leaves) =
        definition.and_then(|definition| splice(&sheet, definition, input)).ok_or(EditError::DoesNotFitWire)?;
    let source: Option<Link<'_>> =
        sheet.graph.get(&input.node).map(|reader| sheet.graph.link(&reader.links[&input.name]));
    session.attempt(|document| {
        sheet.edit(document, |graph| graph.relink(source, node, enters));
        wire(document, &sheet, &Port::new(node, leaves), input);
    })?;
    Ok(())
}
