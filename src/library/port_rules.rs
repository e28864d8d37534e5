//! The rules that a definition's ports must keep, among themselves and towards its shortcut and its raster operation.

use std::collections::HashSet;

use super::{BLEND_INPUTS, Definition, DefinitionBody, Literal, Shortcut};
use crate::document::{InputPort, OutputPort, Type};
use crate::wgsl::is_plain_name;

const MAX_TAPS: u32 = 256;

/// The outputs that a blend node starts with.
const BLEND_OUTPUTS: [Type; 2] = [Type::Material, Type::Float];

#[derive(Debug, thiserror::Error)]
#[error("port {port:?}: {message}")]
pub struct PortError {
    pub port: String,
    pub message: String,
}

impl Definition {
    pub(super) fn validate_ports(&self) -> Result<(), PortError> {
        let mut seen = HashSet::new();
        let inputs = self.inputs.iter().map(|input| (&input.name, input.ty, true, self.input_flaw(input)));
        let outputs = self.outputs.iter().map(|output| (&output.name, output.ty, false, self.output_flaw(output)));
        for (name, ty, is_input, flaw) in inputs.chain(outputs) {
            let flaw = if !is_plain_name(name) {
                Some("a name is lower-case letters and digits, with single underscores between words".into())
            } else if !seen.insert((name, is_input)) {
                Some("two ports have this name".into())
            } else if ty == Type::Any && !self.is_pass_through() {
                Some("only a node that passes its input on can take Any".into())
            } else if ty.is_generic() && self.is_group() {
                Some("a group's ports need definite types".into())
            } else if ty.is_generic() && Some(ty) != self.generic() {
                Some("all generic ports must have the type of the first generic input".into())
            } else {
                flaw
            };
            if let Some(message) = flaw {
                return Err(PortError { port: name.clone(), message });
            }
        }
        if let Some(shortcut) = &self.shortcut
            && let Some(flaw) = shortcut.flaw(self)
        {
            return Err(PortError { port: shortcut.input().into(), message: flaw.into() });
        }
        for (preset, (name, value)) in self.presets.iter().flat_map(|it| it.values.iter().map(move |entry| (it, entry)))
        {
            let flaw = match self.input(name).map(|input| &self.inputs[input]) {
                Some(input) => Literal::read(input, input.ty, value).err().map(|error| error.to_string()),
                None => Some("there is no such input".into()),
            };
            if let Some(flaw) = flaw {
                return Err(PortError {
                    port: name.clone(),
                    message: format!("in the preset {:?}, {flaw}", preset.name),
                });
            }
        }
        let Some(operation) = self.operation else { return Ok(()) };
        let fields = operation.fields().iter().map(|name| (name.as_str(), operation.type_of(name)));
        let absent = |&(name, ty): &(&str, Type)| {
            self.input(name).map_or(!operation.may_lack(name), |input| self.inputs[input].ty != ty)
        };
        match fields.chain(operation.settings()).find(absent) {
            Some((name, ty)) => {
                let message = format!("the {operation} operation needs a {ty} input of this name");
                Err(PortError { port: name.into(), message })
            }
            None => Ok(()),
        }
    }

    fn input_flaw(&self, input: &InputPort) -> Option<String> {
        let ordered = |ends: Option<[f64; 2]>| {
            ends.is_none_or(|[low, high]| low < high && (low as f32).is_finite() && (high as f32).is_finite())
        };
        let flaw = match input.ty {
            _ if !ordered(input.range) || !ordered(input.limits) => {
                "`range` and `limits` are two finite numbers, the lower first"
            }
            _ if input.taps > MAX_TAPS => return Some(format!("an input can have at most {MAX_TAPS} taps")),
            _ if input.taps > 0 && (self.is_group() || self.operation.is_some()) => {
                "groups and raster nodes have no taps"
            }
            ty if input.taps > 0 && !ty.is_generic() && !ty.fits(Type::Field) => {
                "only numbers, vectors, colours and materials can be tapped"
            }
            ty if input.fallback.is_some() && !ty.is_wire() => "only an input that takes a wire can have a fallback",
            Type::Lighting if self.outputs.iter().any(|output| output.ty != Type::Lighting) => {
                "Lighting depends on the view, so it can only lead to more Lighting"
            }
            ty if input.handle.is_some_and(|handle| !handle.types().contains(&ty)) => {
                return input.handle.map(|handle| format!("the handle {handle:?} is for a {}", handle.types()[0]));
            }
            Type::Choice if input.options.is_empty() => "a Choice needs `options`",
            ty => {
                let error = Literal::read(input, ty, &Self::default_of(input)?).err()?;
                return Some(format!("its default is wrong: {error}"));
            }
        };
        Some(flaw.into())
    }

    fn output_flaw(&self, output: &OutputPort) -> Option<String> {
        let flaw = if !output.ty.is_wire() {
            "an output needs a type that a wire can carry"
        } else if output.is_own_blend() && self.outputs.last() == Some(output) {
            blend_flaw(self)?
        } else if output.ty == Type::Blend && (output.is_own_blend() || !self.is_group()) {
            "a node's own Blend is its last output, and has no `link`"
        } else if output.link.is_empty() && matches!(self.body, DefinitionBody::Group(_, Some(_))) {
            "a group's output needs a `link` to one of its nodes"
        } else {
            return None;
        };
        Some(flaw.into())
    }
}

impl Shortcut {
    fn flaw(&self, definition: &Definition) -> Option<&'static str> {
        let Definition { inputs, outputs, .. } = definition;
        let passes = inputs.iter().map(|input| input.ty).take(outputs.len()).eq(outputs.iter().map(|output| output.ty));
        match self {
            _ if definition.input(self.input()).is_none() => Some("a shortcut must name an input"),
            Self::Pass(_) | Self::Without(_) | Self::Flat(_) if !passes => {
                Some("the outputs must have the types of the first inputs")
            }
            Self::Apply(_) if outputs.len() != BLEND_OUTPUTS.len() => Some(BLEND_PORTS),
            Self::Apply(_) => blend_flaw(definition),
            _ => None,
        }
    }
}

const BLEND_PORTS: &str =
    "a blend takes the Materials `base` and `top` and the Float `weight`, and gives a Material and then its mask";

fn blend_flaw(definition: &Definition) -> Option<&'static str> {
    let takes =
        |&(name, ty): &(&str, Type)| definition.input(name).is_some_and(|input| definition.inputs[input].ty == ty);
    let gives = definition.outputs.iter().map(|output| output.ty).take(BLEND_OUTPUTS.len()).eq(BLEND_OUTPUTS);
    (!gives || !BLEND_INPUTS.iter().all(takes)).then_some(BLEND_PORTS)
}
