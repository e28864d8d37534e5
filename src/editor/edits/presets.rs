//! Applies a preset to a node, and makes one from a node. A preset holds what a node is like, and never where it lies.

use super::values::is_worth_storing;
use crate::document::{Handle, InputPort, Node, Type, Value};
use crate::library::{Definition, NodePreset};

/// An optional input that a saved preset leaves absent.
const ABSENT: &str = "None";

fn belongs_in_preset(port: &InputPort) -> bool {
    let is_place = port.handle == Some(Handle::Centre) || matches!(port.ty, Type::Points | Type::Paths | Type::Strokes);
    port.ty.has_value() && !is_place && port.ty != Type::File
}

/// An input that any of the kind's own presets sets goes back to its default, unless this one sets it too. So the
/// result does not depend on which was tried before.
pub fn apply(node: &mut Node, definition: &Definition, preset: &NodePreset) {
    for name in definition.presets.iter().flat_map(|other| other.values.keys()) {
        node.values.remove(name);
    }
    for port in &definition.inputs {
        match preset.values.get(&port.name) {
            Some(value) if *value != Value::Other(ABSENT.into()) && is_worth_storing(port, port.ty, value) => {
                node.values.insert(port.name.clone(), value.clone());
            }
            Some(_) => _ = node.values.remove(&port.name),
            None => {}
        }
    }
}

pub fn of_node(name: String, node: &Node, definition: &Definition) -> NodePreset {
    let entry = |port: &InputPort| {
        let default = Definition::default_of(port).filter(|_| !port.optional && port.fallback.is_none());
        (port.name.clone(), node.values.get(&port.name).cloned().or(default).unwrap_or(Value::Other(ABSENT.into())))
    };
    NodePreset { name, values: definition.inputs.iter().filter(|port| belongs_in_preset(port)).map(entry).collect() }
}
