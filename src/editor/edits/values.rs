//! Gives a node's inputs their values.

use crate::document::{InputPort, Type, Value};
use crate::editor::session::Session;
use crate::library::{Definition, Literal};

/// Sets an input of a node in the open graph, whose resolved type is `ty`. `None` resets it.
pub fn set_input(session: &mut Session, node: &str, port: &InputPort, ty: Type, value: Option<Value>) {
    let value = value.filter(|value| is_worth_storing(port, ty, value));
    session.edit_graph(|graph| graph.set_value(node, &port.name, value));
}

/// Files leave defaults out.
pub fn is_worth_storing(port: &InputPort, ty: Type, value: &Value) -> bool {
    let read = |value: &Value| Literal::read(port, ty, value).ok();
    let is_default = read(value) == Definition::default_of(port).as_ref().and_then(read);
    port.fallback.is_some() || port.optional || port.ty == Type::File || !is_default
}

/// Rounds to the power of ten just below `grain`, which keeps the file short.
pub fn round_to_grain(number: f64, grain: f64) -> f64 {
    let digits = -grain.max(1e-9).log10().floor();
    if digits > 0.0 {
        (number * 10f64.powf(digits)).round() / 10f64.powf(digits)
    } else {
        (number / 10f64.powf(-digits)).round() * 10f64.powf(-digits)
    }
}
