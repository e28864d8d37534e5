//! Edits custom nodes, whose WGSL is written in the editor. Their ports follow the signature of `eval`.

use crate::document::{Document, GROUP_PREFIX, Graph, Group, InputPort, Node, OutputPort, Type, Value};
use crate::editor::session::Session;
use crate::library::{eval_signature, wgsl_type};
use crate::wgsl::is_plain_name;

/// An excerpt that holds one new custom node, with example code.
pub fn template() -> Document {
    let number = |name: &str, default, range| InputPort {
        name: name.into(),
        default: Some(Value::Float(default)),
        unit: "m".into(),
        range,
        pin: range.is_none(),
        ..InputPort::default()
    };
    let group = Group {
        title: "Custom WGSL".into(),
        help: "A node that you write yourself, in WGSL. Double-click it to edit its code.".into(),
        inputs: vec![
            number("height", 0.0, None),
            number("amplitude", 15.0, Some([0.0, 200.0])),
            number("wavelength", 200.0, Some([1.0, 2000.0])),
        ],
        outputs: vec![OutputPort { name: "value".into(), ..OutputPort::default() }],
        code: Some(include_str!("starter.wgsl").replace("\r\n", "\n")),
        ..Group::default()
    };
    let mut graph = Graph::default();
    graph.add("custom", Node { at: Some([0.0; 2]), ..Node::new(&format!("{GROUP_PREFIX}custom")) });
    Document { graph, groups: [("custom".into(), group)].into(), ..Document::default() }
}

/// Replaces the open group's code. An input that the code no longer asks for goes too, unless anything was done with
/// it: half-typed code must not cost a wire or a value.
pub fn set_code(session: &mut Session, code: String) {
    let Some(name) = session.open_graph().group.clone() else { return };
    session.edit(|document| {
        let is_used = |port: &String| {
            document.uses_of(&name).any(|node| node.links.contains_key(port) || node.values.contains_key(port))
        };
        let mut group = document.groups[&name].clone();
        if let Some((asked, returns)) = eval_signature(&code) {
            group.inputs.retain(|input| {
                asked.iter().any(|(name, _)| *name == input.name)
                    || is_used(&input.name)
                    || *input != plain_input(&input.name, input.ty)
            });
            for (name, ty) in asked.into_iter().filter(|(name, _)| is_plain_name(name)) {
                match group.inputs.iter_mut().find(|input| input.name == name) {
                    Some(input) if input.taps == 0 && differs_in_wgsl(input.ty, ty) => *input = plain_input(&name, ty),
                    Some(_) => {}
                    None => group.inputs.push(plain_input(&name, ty)),
                }
            }
            match &mut group.outputs[..] {
                [] => group.outputs.push(OutputPort { name: "value".into(), ty: returns, ..OutputPort::default() }),
                [only]
                    if differs_in_wgsl(only.ty, returns)
                        || (only.ty == Type::Lighting) != (returns == Type::Lighting) =>
                {
                    only.ty = returns
                }
                _ => {}
            }
        }
        document.groups.insert(name.clone(), Group { code: Some(code), ..group });
    });
}

/// Whether two port types are different types in WGSL.
fn differs_in_wgsl(declared: Type, written: Type) -> bool {
    matches!(declared, Type::Blend | Type::Any | Type::Paths | Type::Strokes | Type::Text)
        || wgsl_type(declared) != wgsl_type(written)
}

fn plain_input(name: &str, ty: Type) -> InputPort {
    let default = ty.components().map(|_| Value::Float(1.0));
    InputPort { name: name.into(), ty, pin: default.is_some(), default, ..InputPort::default() }
}
